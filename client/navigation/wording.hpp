#pragma once

#include <string>

#include "common/geo/world.hpp"

namespace overfly::navigation {

enum class Notation { degrees, sexagesimal };

/// As in "46.961234° N, 9.812345° E" or, in a flat world, "1200.5 m E, -300.0 m N". The height is
/// left out. read_place() reads it back.
std::string describe_place(const geo::World& world, const geo::Place& place,
                           Notation notation = Notation::degrees);

/// As in "3.25 m", "482.1 m" or "12.35 km".
std::string describe_length(double length_m);

/// As in "1:05".
std::string describe_time(double time_s);

struct ScaleBar {
    double length_px = 0;
    std::string label;
};

/// The longest bar of 1, 2 or 5 times a power of ten metres that fits.
ScaleBar scale_bar(double metres_per_px, double max_px);

}  // namespace overfly::navigation
