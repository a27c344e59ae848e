#pragma once

#include <chrono>
#include <cstdint>
#include <mutex>
#include <string>

namespace overfly::baker {

/// Shows on standard error how far a job is, and the time left: as a bar on a terminal, and as a
/// line now and then in a log. Any thread may report.
class Progress {
public:
    Progress(std::string task, std::int64_t total);
    ~Progress();

    /// From now on, standard error gets lines for a program to read, five a second at most:
    /// "progress PERCENT SECONDS_LEFT TASK". Each task starts with 0, and -1 for the time.
    static void report_to_program();

    void advance(std::int64_t count = 1);
    /// Counts work that an earlier run did, which says nothing of the speed.
    void skip(std::int64_t count);

private:
    using Clock = std::chrono::steady_clock;

    std::string task_;
    std::int64_t total_;
    bool on_terminal_;
    std::mutex mutex_;
    std::int64_t done_ = 0;
    std::int64_t skipped_ = 0;
    Clock::time_point start_ = Clock::now();
    Clock::time_point shown_ = start_;
};

/// As in "45 s", "3 min 20 s" or "5 h 12 min".
std::string describe_duration(double seconds);
/// As in "980 B", "12.3 kB" or "4.5 GB".
std::string describe_bytes(double bytes);

}  // namespace overfly::baker
