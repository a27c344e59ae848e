#include "baker/sample/landscape.hpp"

#include <utility>

#include <glm/vec3.hpp>

#include "baker/sample/grid.hpp"
#include "baker/sample/relief.hpp"
#include "common/base/error.hpp"

namespace overfly::sample {

Landscape generate_landscape(const LandscapeOptions& options) {
    if (options.imagery_size < 256 || options.imagery_size > 8192) {
        throw Error("the sample's imagery must be 256 to 8192 pixels a side, not {}",
                    options.imagery_size);
    }
    const Noise noise(options.seed);
    const Valley valley = plan_valley(noise);
    Plane heights_m = raise_relief(valley, noise, options.imagery_size / 2, options.seed);
    Image imagery = tabulate(options.imagery_size, [&](Point point) {
        const float level_m = value_at(heights_m, point) + 150 * noise.fractal(point, 200, 3);
        glm::vec3 colour =
            mix(glm::vec3{95, 130, 70}, glm::vec3{45, 70, 45}, ramp(1000, 1020, level_m));
        colour = mix(colour, glm::vec3{115, 125, 80}, ramp(1600, 1640, level_m));
        colour = mix(colour, glm::vec3{150, 146, 140},
                     ramp(0.9F, 1.1F, glm::length(gradient_at(heights_m, point))));
        colour = mix(colour, glm::vec3{40, 95, 105},
                     ramp(2, -2, value_at(valley.lake_distance_m, point)));
        const glm::vec<3, std::uint8_t> bytes(colour);
        return Rgba{bytes.r, bytes.g, bytes.b, 255};
    });
    return {std::move(imagery), std::move(heights_m), side_m};
}

}  // namespace overfly::sample
