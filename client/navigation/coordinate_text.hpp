#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace overfly::navigation {

/// One of two coordinates, as it was written.
struct Coordinate {
    enum class Axis { unknown, east, north };

    /// If it can be an angle: "46 57 36", or "465736N", gives 46.96.
    std::optional<double> degrees;
    /// If it can be a plain number: "2 780 000" gives 2780000.
    std::optional<double> number;
    Axis axis = Axis::unknown;
};

struct UtmZone {
    int number = 0;
    char letter = 0;  ///< A band or a hemisphere, in lower case; 0 for none.
};

struct CoordinatePair {
    std::array<Coordinate, 2> values;
    std::optional<UtmZone> zone;
    /// The notation, such as POINT(x y), suggests that the first value runs east.
    bool suggests_east_first = false;
};

/// Every way to read a text as two coordinates, the most likely first: a comma may part them, or be
/// a decimal mark, or group thousands. It takes the coordinates out of geo: URIs and the addresses
/// of web maps. Safe on untrusted input. Throws Error if there is no way.
std::vector<CoordinatePair> split_coordinates(std::string_view given);

}  // namespace overfly::navigation
