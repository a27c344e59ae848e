#include "baker/sample/canvas.hpp"

#include <utility>

#include "baker/sample/noise.hpp"

namespace overfly::sample {
namespace {

constexpr int least_uses_size = 2048;

// The share of a pixel that a band covers, from the pixel's distance to the band's middle.
float band_coverage(float distance_m, float half_width_m, float pixel_m) {
    const float blur_m = 1.15F * pixel_m;
    return std::max(
        std::min({(half_width_m - distance_m) / blur_m + 0.5F, 2 * half_width_m / blur_m, 1.F}),
        0.F);
}

}  // namespace

Canvas::Canvas(Image ground)
    : image(std::move(ground)),
      uses(std::max(image.width(), least_uses_size), std::max(image.width(), least_uses_size)),
      standing_m_(image.width(), image.width()),
      coverage_(image.width(), image.width()) {}

void Canvas::stroke(const Path& path, const std::function<float(std::size_t)>& width_m,
                    const Paint& paint) {
    // Coverage is gathered first, so that a pixel shared by two segments is blended once.
    const float pixel_m = cell_m(image.width());
    Path touched;
    for (std::size_t i = 1; i < path.size(); ++i) {
        const float half_m = width_m(i) / 2;
        for_cells_near(coverage_, path[i - 1], path[i], half_m + pixel_m,
                       [&](std::uint8_t& covered, Point point) {
                           const float distance_m = segment_distance_m(point, path[i - 1], path[i]);
                           const auto share = static_cast<std::uint8_t>(
                               255 * band_coverage(distance_m, half_m, pixel_m));
                           if (covered == 0 && share > 0) touched.push_back(point);
                           covered = std::max(covered, share);
                       });
    }
    for (const Point point : touched) {
        blend(cell_at(image, point), paint(point),
              std::exchange(cell_at(coverage_, point), 0) / 255.F);
    }
}

void Canvas::stroke(const Path& path, float width_m, Colour colour) {
    stroke(
        path, [=](std::size_t) { return width_m; }, [=](Point) { return colour; });
}

void Canvas::fill(const Box& box, const Paint& paint, float height_m) {
    const float pixel_m = cell_m(image.width());
    const float reach_m = glm::length(box.half_size_m) + pixel_m;
    for_cells_near(image, box.centre, box.centre, reach_m, [&](Rgba& pixel, Point point) {
        const Point local = box.to_local(point);
        const float share = band_coverage(std::abs(local.x), box.half_size_m.x, pixel_m) *
                            band_coverage(std::abs(local.y), box.half_size_m.y, pixel_m);
        if (share <= 0) return;
        blend(pixel, paint(local), share);
        float& standing_m = cell_at(standing_m_, point);
        standing_m = std::max(standing_m, height_m * std::min(1.3F * share, 1.F));
    });
}

void Canvas::fill(const Box& box, Colour colour, float height_m) {
    fill(
        box, [=](Point) { return colour; }, height_m);
}

void Canvas::crown(Point centre, float radius_m, float height_m, float taper, Colour colour) {
    const float pixel_m = cell_m(image.width());
    const float most = std::min(3 * radius_m * radius_m / (pixel_m * pixel_m), 1.F);
    for_cells_near(image, centre, centre, radius_m + pixel_m / 2, [&](Rgba& pixel, Point point) {
        const float leaves =
            hash_share(static_cast<std::uint32_t>(point.x * 7 + point.y * 1931 + height_m * 997)) -
            0.5F;
        const Point offset = (point - centre) / radius_m;
        const float out = glm::length(offset) * (1 + 0.3F * leaves);
        const float share = std::min((1 - out) * radius_m / pixel_m + 0.5F, most);
        const float top_m = height_m * (1 - taper * std::min(out, 1.F)) * share;
        float& standing_m = cell_at(standing_m_, point);
        if (top_m <= standing_m) return;
        standing_m = top_m;
        const float sunward = std::clamp(offset.y - offset.x, -1.4F, 1.4F);
        blend(pixel, colour * (1 + 0.17F * sunward + 0.2F * leaves), share);
    });
}

void Canvas::claim(const Path& path, float width_m, Use use) {
    // Any thinner, and the claim would have gaps.
    const float half_m = std::max(width_m / 2, 0.75F * cell_m(uses.width()));
    for (std::size_t i = 1; i < path.size(); ++i) {
        for_cells_near(uses, path[i - 1], path[i], half_m, [&](Use& cell, Point point) {
            if (segment_distance_m(point, path[i - 1], path[i]) <= half_m)
                cell = std::max(cell, use);
        });
    }
}

void Canvas::claim(const Box& box, Use use) {
    for_cells_near(uses, box.centre, box.centre, glm::length(box.half_size_m),
                   [&](Use& cell, Point point) {
                       const Point outside_m = glm::abs(box.to_local(point)) - box.half_size_m;
                       if (outside_m.x <= 0 && outside_m.y <= 0) cell = std::max(cell, use);
                   });
}

Use Canvas::use_in(const Box& box) const {
    const glm::ivec2 steps(box.half_size_m / cell_m(uses.width()) + 1.F);
    Use latest = Use::wild;
    for (int y = -steps.y; y <= steps.y; ++y) {
        for (int x = -steps.x; x <= steps.x; ++x) {
            latest = std::max(latest,
                              use_at(box.to_world(box.half_size_m * Point(x, y) / Point(steps))));
        }
    }
    return latest;
}

void Canvas::cast_shadows() {
    // The sun lies along the grid's diagonal, so each row's shadows follow from the row below.
    constexpr float sun_slope = 1.1F;
    const Colour skylight{0.42F, 0.47F, 0.6F};
    const int size = image.width();
    const float fall_m = 1.4142F * cell_m(size) * sun_slope;
    std::vector<float> ceiling_m(size);
    for (int y = size - 1; y >= 0; --y) {
        for (int x = size - 1; x >= 0; --x) {
            const float cast_m = (x > 0 ? ceiling_m[x - 1] : 0) - fall_m;
            const float shade = ramp(-0.8F, 2, cast_m - standing_m_.at(x, y));
            ceiling_m[x] = std::max(cast_m, standing_m_.at(x, y));
            if (shade > 0) blend(image.at(x, y), colour_of(image.at(x, y)) * skylight, shade);
        }
    }
}

}  // namespace overfly::sample
