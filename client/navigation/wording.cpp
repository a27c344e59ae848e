#include "client/navigation/wording.hpp"

#include <cmath>

#include <fmt/format.h>

namespace overfly::navigation {
namespace {

constexpr double foot_m = 0.3048;
constexpr double mile_m = 5280 * foot_m;
constexpr double acre_m2 = 43'560 * foot_m * foot_m;

/// To about four digits, but never rounded past the units, and with spaces between the thousands.
std::string rounded(double value) {
    const double size = std::abs(value);
    std::string text = fmt::format("{:.{}f}", value, size < 100 ? 2 : size < 1000 ? 1 : 0);
    for (auto at = std::ssize(text) - 3; size >= 9999.5 && at > (value < 0 ? 1 : 0); at -= 3)
        text.insert(text.begin() + at, ' ');
    return text;
}

/// The greatest 1, 2 or 5 times a power of ten that is no more than this.
double round_length(double most) {
    const double power = std::pow(10, std::floor(std::log10(most)));
    return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

std::string describe_angle(double angle_deg, const char* hemispheres, Notation notation) {
    const char hemisphere = hemispheres[angle_deg < 0 ? 1 : 0];
    if (notation == Notation::degrees)
        return fmt::format("{:.6f}° {}", std::abs(angle_deg), hemisphere);
    // Rounded first, so that no 60 seconds are written.
    const long hundredths = std::lround(std::abs(angle_deg) * 360'000);
    return fmt::format("{}°{:02}'{:02}.{:02}\" {}", hundredths / 360'000, hundredths / 6000 % 60,
                       hundredths / 100 % 60, hundredths % 100, hemisphere);
}

}  // namespace

std::string describe_place(const geo::World& world, const geo::Place& place, Notation notation) {
    if (world.flat()) return fmt::format("{:.2f} m E, {:.2f} m N", place.east, place.north);
    return describe_angle(place.north, "NS", notation) + ", " +
           describe_angle(std::remainder(place.east, 360), "EW", notation);
}

Unit length_unit(Units units) {
    return units == Units::us ? Unit{"ft", 1 / foot_m} : Unit{"m"};
}

Unit area_unit(Units units) {
    return units == Units::us ? Unit{"ft²", std::pow(foot_m, -2)} : Unit{"m²"};
}

Unit volume_unit(Units units) {
    return units == Units::us ? Unit{"yd³", std::pow(3 * foot_m, -3)} : Unit{"m³"};
}

std::string describe_height(double height_m, Units units, int decimals) {
    const Unit unit = length_unit(units);
    return fmt::format("{:.{}f} {}", height_m * unit.per_m, decimals, unit.symbol);
}

std::string describe_rise(double rise_m, Units units, int decimals) {
    return fmt::format("{}{}", rise_m < 0 ? "" : "+",
                       describe_height(rise_m + 0.0, units, decimals));
}

std::string describe_area(double area_m2, Units units) {
    if (units == Units::us && area_m2 >= acre_m2) {
        return area_m2 < 10 * mile_m * mile_m ? rounded(area_m2 / acre_m2) + " acres"
                                              : rounded(area_m2 / mile_m / mile_m) + " mi²";
    }
    if (units == Units::metric && area_m2 >= 1e4)
        return area_m2 < 1e7 ? rounded(area_m2 / 1e4) + " ha" : rounded(area_m2 / 1e6) + " km²";
    const Unit unit = area_unit(units);
    return rounded(area_m2 * unit.per_m) + " " + unit.symbol;
}

std::string describe_volume(double volume_m3, Units units) {
    const Unit unit = volume_unit(units);
    return rounded(volume_m3 * unit.per_m) + " " + unit.symbol;
}

std::string describe_length(double length_m, Units units) {
    const double size_m = std::abs(length_m);
    if (units == Units::us)
        return size_m < mile_m ? rounded(length_m / foot_m) + " ft"
                               : rounded(length_m / mile_m) + " mi";
    if (size_m < 100) return fmt::format("{:.2f} m", length_m);
    if (size_m < 1000) return fmt::format("{:.1f} m", length_m);
    return fmt::format("{:.{}f} km", length_m / 1000, size_m < 1e4 ? 3 : size_m < 1e5 ? 2 : 0);
}

std::string describe_pixel(double pixel_m) {
    return pixel_m < 0.995 ? fmt::format("{:.2g} cm", 100 * pixel_m) : describe_length(pixel_m);
}

std::string describe_time(double time_s) {
    const long seconds = std::lround(time_s);
    return fmt::format("{}:{:02}", seconds / 60, seconds % 60);
}

ScaleBar scale_bar(double metres_per_px, double max_px, Units units) {
    const double most_m = metres_per_px * max_px;
    if (units == Units::us) {
        const double unit_m = most_m >= mile_m ? mile_m : foot_m;
        const double length = round_length(most_m / unit_m);
        return {length * unit_m / metres_per_px,
                fmt::format("{:g} {}", length, unit_m == mile_m ? "mi" : "ft")};
    }
    const double length_m = round_length(most_m);
    return {length_m / metres_per_px, length_m >= 1000 ? fmt::format("{:g} km", length_m / 1000)
                                      : length_m >= 1  ? fmt::format("{:g} m", length_m)
                                                       : fmt::format("{:g} cm", length_m * 100)};
}

}  // namespace overfly::navigation
