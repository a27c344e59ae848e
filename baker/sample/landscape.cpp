#include "baker/sample/landscape.hpp"

#include <utility>

#include "baker/sample/fields.hpp"
#include "baker/sample/ground.hpp"
#include "baker/sample/relief.hpp"
#include "baker/sample/town.hpp"
#include "baker/sample/trees.hpp"
#include "baker/sample/water.hpp"
#include "common/base/error.hpp"

namespace overfly::sample {
namespace {

constexpr int least_size = 256;
constexpr int greatest_size = 8192;

void settle(Canvas& canvas, const Valley& valley, const Noise& noise, const Plane& heights_m,
            std::uint32_t seed) {
    const std::vector<Road> highways = plan_highways(valley, noise);
    for (const Road& track : plan_mountain_tracks(highways, heights_m, seed)) {
        build_road(canvas, noise, track);
        build_huts(canvas, heights_m, track, seed);
    }
    for (const Road& highway : highways) build_road(canvas, noise, highway);
    build_harbour(canvas, valley, seed);
    build_town(canvas, noise, heights_m, highways, seed);
}

}  // namespace

Landscape generate_landscape(const LandscapeOptions& options) {
    const int size = options.imagery_size;
    if (size < least_size || size > greatest_size) {
        throw Error("the sample's imagery must be {} to {} pixels a side, not {}", least_size,
                    greatest_size, size);
    }
    const Noise noise(options.seed);
    const Valley valley = plan_valley(noise);
    Plane heights_m = raise_relief(valley, noise, size / 2, options.seed);
    const std::vector<Stream> streams = trace_streams(valley, noise, heights_m);
    carve_water(heights_m, valley, streams);
    const Cover cover = classify_cover(valley, noise, heights_m, options.seed);

    // Each step keeps off the ground that those before it have claimed.
    Canvas canvas(paint_ground(cover, noise, heights_m, size));
    paint_water(canvas, valley, noise, streams);
    settle(canvas, valley, noise, heights_m, options.seed);
    farm_land(canvas, cover, noise, divide_land(valley, noise, options.seed), options.seed);
    plant_trees(canvas, cover, noise, heights_m, options.seed);
    canvas.cast_shadows();
    return {std::move(canvas.image), std::move(heights_m), side_m};
}

}  // namespace overfly::sample
