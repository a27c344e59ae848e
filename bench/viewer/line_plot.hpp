#pragma once

#include <string>
#include <utility>
#include <vector>

namespace overfly::bench {

/// It reaches from the first tick to the last.
struct Axis {
    std::string unit;
    std::vector<double> ticks;
    bool logarithmic = false;
};

struct Line {
    std::string name;
    std::string colour;
    std::vector<std::pair<double, double>> points;
};

/// Writes an SVG file into assets/. Lines are cut off at the axes. The texts must need no escaping.
void write_line_plot(const std::string& file, const std::string& caption, const Axis& across,
                     const Axis& up, const std::vector<Line>& lines);

}  // namespace overfly::bench
