#pragma once

#include <cstdint>
#include <functional>

#include <glm/vec3.hpp>

#include "baker/sample/grid.hpp"

namespace overfly::sample {

/// sRGB, from 0 to 255.
using Colour = glm::vec3;

inline Rgba to_pixel(Colour colour) {
    const auto byte = [](float value) {
        return static_cast<std::uint8_t>(std::min(std::max(value + 0.5F, 0.F), 255.F));
    };
    return {byte(colour.r), byte(colour.g), byte(colour.b), 255};
}

inline Colour colour_of(Rgba pixel) {
    return {pixel.r, pixel.g, pixel.b};
}

inline void blend(Rgba& pixel, Colour colour, float opacity) {
    pixel = to_pixel(mix(colour_of(pixel), colour, opacity));
}

/// What the ground is taken for. A later use displaces an earlier one, never the reverse.
enum class Use : std::uint8_t { wild, copse, field, bank, garden, water, road, building };

struct Box {
    Point centre;
    Point along;        ///< A unit vector.
    Point half_size_m;  ///< Along, and to the right.

    Point to_world(Point local) const {
        return centre + along * local.x + right_of(along) * local.y;
    }
    Point to_local(Point point) const {
        return {glm::dot(point - centre, along), glm::dot(point - centre, right_of(along))};
    }
    Box grown(float margin_m) const { return {centre, along, half_size_m + margin_m}; }
};

/// The picture in progress, with what stands on it and what its ground is taken for.
/// Shapes are antialiased, and may reach outside the square.
class Canvas {
public:
    using Paint = std::function<Colour(Point)>;

    explicit Canvas(Image ground);

    /// `width_m` is asked for each index of the path.
    void stroke(const Path& path, const std::function<float(std::size_t)>& width_m,
                const Paint& paint);
    void stroke(const Path& path, float width_m, Colour colour);
    /// `paint` is given the box's own coordinates. A box with a height casts a shadow.
    void fill(const Box& box, const Paint& paint, float height_m = 0);
    void fill(const Box& box, Colour colour, float height_m = 0);
    /// A tree, lit from the south-west and hidden by anything taller. `taper` is the share of the
    /// height that is lost from the top to the rim.
    void crown(Point centre, float radius_m, float height_m, float taper, Colour colour);

    void claim(const Path& path, float width_m, Use use);
    void claim(const Box& box, Use use);
    Use use_at(Point point) const { return cell_at(uses, point); }
    /// The latest use of any ground in the box.
    Use use_in(const Box& box) const;

    /// Lets everything that stands cast its shadow to the north-east. Call it once, last.
    void cast_shadows();

    Image image;
    Raster<Use> uses;  ///< Never so coarse that a house would not fit between two streets.

private:
    Plane standing_m_;
    Raster<std::uint8_t> coverage_;  ///< Of the stroke in hand, and otherwise zero.
};

}  // namespace overfly::sample
