#pragma once

#include <functional>
#include <string>
#include <vector>

namespace overfly::bench {

/// One name on overfly-bench's command line. It prints Markdown to standard output.
struct Benchmark {
    std::string name;
    std::string description;
    std::function<void()> run;
};

/// A Markdown table, printed row by row as results come.
class Table {
public:
    Table(const std::string& title, const std::vector<std::string>& columns);
    void row(const std::vector<std::string>& cells) const;

private:
    std::size_t column_count_;
};

/// "met" or "MISSED".
std::string verdict(bool met);

/// The calling thread's CPU time for `work`, the least of several runs.
double best_cpu_s(int runs, const std::function<void()>& work);

/// The value below which `share` (0 to 1) of the values lie.
double percentile(std::vector<double> values, double share);

}  // namespace overfly::bench
