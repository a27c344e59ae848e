#pragma once

#include <string>

#include "common/geo/world.hpp"

namespace overfly::navigation {

enum class Notation { degrees, sexagesimal };
/// US units are international feet, miles, acres and cubic yards.
enum class Units { metric, us };

struct Unit {
    std::string symbol;
    double per_m = 1;  ///< For a metre, a square metre or a cubic metre.
};
Unit length_unit(Units units);
Unit area_unit(Units units);
Unit volume_unit(Units units);

/// As in "46.961234° N, 9.812345° E" or, in a flat world, "1200.5 m E, -300.0 m N". The height is
/// left out. read_place() reads it back.
std::string describe_place(const geo::World& world, const geo::Place& place,
                           Notation notation = Notation::degrees);

/// As in "3.25 m", "482.1 m" or "12.35 km".
std::string describe_length(double length_m, Units units = Units::metric);
/// As in "1204.5 m".
std::string describe_height(double height_m, Units units, int decimals = 1);
/// The same with its sign, as in "+3.5 m".
std::string describe_rise(double rise_m, Units units, int decimals = 1);
/// As in "950.2 m²", "12.35 ha" or "3.20 km²".
std::string describe_area(double area_m2, Units units);
/// As in "12 480 m³".
std::string describe_volume(double volume_m3, Units units);

/// As in "2.5 cm" or "30.00 m".
std::string describe_pixel(double pixel_m);

/// As in "1:05".
std::string describe_time(double time_s);

struct ScaleBar {
    double length_px = 0;
    std::string label;
};

/// The longest bar of 1, 2 or 5 times a power of ten units that fits.
ScaleBar scale_bar(double metres_per_px, double max_px, Units units = Units::metric);

}  // namespace overfly::navigation
