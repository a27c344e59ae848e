#include "baker/sample/parcels.hpp"

#include "baker/sample/grid.hpp"

namespace overfly::sample {
namespace {

using Polygon = Path;  // Convex.

struct Span {
    float low_m = 1e9F;
    float high_m = -1e9F;

    float length_m() const { return high_m - low_m; }
};

Span span_of(const Polygon& polygon, Point axis) {
    Span span;
    for (const Point corner : polygon) {
        span = {std::min(span.low_m, glm::dot(corner, axis)),
                std::max(span.high_m, glm::dot(corner, axis))};
    }
    return span;
}

Point longest_side(const Polygon& polygon) {
    Point longest{0, 0};
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Point side = polygon[(i + 1) % polygon.size()] - polygon[i];
        if (glm::length(side) > glm::length(longest)) longest = side;
    }
    return longest;
}

struct Halves {
    std::array<Polygon, 2> pieces;
    Path cut;
};

Halves split(const Polygon& polygon, Point axis, float at_m) {
    Halves halves;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Point next = polygon[(i + 1) % polygon.size()];
        const float from_m = glm::dot(polygon[i], axis) - at_m;
        const float to_m = glm::dot(next, axis) - at_m;
        halves.pieces[from_m < 0 ? 0 : 1].push_back(polygon[i]);
        if ((from_m < 0) == (to_m < 0)) continue;
        halves.cut.push_back(mix(polygon[i], next, from_m / (from_m - to_m)));
        for (Polygon& piece : halves.pieces) piece.push_back(halves.cut.back());
    }
    return halves;
}

}  // namespace

std::vector<Boundary> divide_land(const Valley& valley, const Noise& noise, std::uint32_t seed) {
    const Plane away_m = blurred(resized(valley.floor_distance_m, 128), 150);
    Random random(seed);
    std::vector<Boundary> boundaries;
    std::vector<Polygon> pending{{{0, 0}, {side_m, 0}, {side_m, side_m}, {0, side_m}}};
    while (!pending.empty()) {
        const Polygon polygon = std::move(pending.back());
        pending.pop_back();
        Point centre{0, 0};
        for (const Point corner : polygon) centre += corner / static_cast<float>(polygon.size());
        Point axis = unit(longest_side(polygon));
        const Point size_m{span_of(polygon, axis).length_m(),
                           span_of(polygon, right_of(axis)).length_m()};
        const float area_m2 = size_m.x * size_m.y;
        if (value_at(away_m, centre) > 450 + size_m.x || area_m2 < random.between(5e3F, 24e3F))
            continue;

        if (area_m2 > 200e3F) axis = unit(gradient_at(away_m, centre));
        if (span_of(polygon, axis).length_m() < span_of(polygon, right_of(axis)).length_m())
            axis = right_of(axis);
        const bool into_strips = area_m2 < 45e3F && size_m.y > 50 && random.chance(0.55F);
        axis = turned(into_strips ? right_of(axis) : axis, random.between(-0.05F, 0.05F));
        const Span span = span_of(polygon, axis);
        Halves halves =
            split(polygon, axis, mix(span.low_m, span.high_m, random.between(0.35F, 0.65F)));

        Path path = respaced(halves.cut, 5);
        for (Point& point : path) point += 26.F * noise.swirl(point, 520, 2);
        boundaries.push_back({std::move(path), area_m2});
        for (Polygon& piece : halves.pieces) pending.push_back(std::move(piece));
    }
    return boundaries;
}

}  // namespace overfly::sample
