#include "testing/scenery/layers.hpp"

#include <list>
#include <random>

#include "client/terrain/picking.hpp"
#include "common/picture/difference.hpp"
#include "testing/scenery/measures.hpp"

namespace overfly::testing {
namespace {

constexpr double orbit_m = 8e6;

double width_of_m(const terrain::Site& site) {
    return site.bounds().longest_side() * site.pixel_m(site.bounds().centre());
}

/// From that far, in that direction, and that steeply, toward a place.
camera::Pose looking_at(const geo::World& world, const geo::Place& place, double distance_m,
                        double heading_deg, double pitch_deg) {
    const camera::View there(world, {place, heading_deg, pitch_deg}, {});
    return {world.place(there.eye() - distance_m * there.forward()), heading_deg, pitch_deg};
}

/// Datasets in memory, as the layers of one ground.
struct LocalLayers {
    explicit LocalLayers(const std::vector<std::string>& files) {
        std::vector<terrain::SharedManifest> manifests;
        for (const std::string& file : files) {
            const LocalDataset& dataset = datasets.emplace_back(file);
            manifests.push_back(dataset.manifest());
            sources.layers.push_back({static_cast<int>(sources.layers.size()), dataset.manifest(),
                                      std::make_shared<stream::TileSet>(dataset.tiles())});
        }
        sources.common = terrain::common_grid(manifests);
    }

    std::list<LocalDataset> datasets;
    terrain::GroundSources sources;
};

}  // namespace

desktop::LayerSources layers_of(const std::vector<std::string>& sources, std::uint64_t max_bytes) {
    desktop::LayerSources layers;
    for (const std::string& source : sources)
        layers.layers.push_back({.source = source, .use_cache = false, .max_bytes = max_bytes});
    return layers;
}

Ground survey_with_pit(const std::string& crs, double west, double north, double level_m) {
    constexpr int side = 1000;
    const auto from_middle = [](double x, double y) { return std::hypot(x - 500, y - 500); };
    const auto is_void = [&](double x, double y) {
        return from_middle(x, y) > 440 + 50 * std::sin(5 * std::atan2(y - 500, x - 500));
    };
    Image imagery = textured_imagery(side, 7);
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x) {
            Rgba& pixel = imagery.at(x, y);
            pixel = {pixel.g, static_cast<std::uint8_t>(pixel.r / 3),
                     static_cast<std::uint8_t>(pixel.b / 3),
                     static_cast<std::uint8_t>(is_void(x, y) ? 0 : 255)};
        }
    }
    const Plane bumps = fractal_noise(side / 2, 8, 0.5F);
    Plane heights_m = plane_of(side / 2, [&](int x, int y) {
        const double pit_m = std::clamp(90 - from_middle(2 * x, 2 * y) / 2, 0.0, 30.0);
        return is_void(2 * x, 2 * y) ? NAN : level_m + 4 * bumps.at(x, y) - pit_m;
    });
    return {std::move(imagery), std::move(heights_m), 400, crs, west, north};
}

int leaks_across_rims(const std::vector<std::string>& files, render::Offscreen& offscreen,
                      int view_count, std::uint64_t least_bytes, unsigned seed) {
    std::mt19937 random(seed);
    const auto share = [&] { return static_cast<double>(random()) / 0x1p32; };
    const LocalLayers local(files);
    const terrain::Site common(local.sources.common);
    constexpr camera::Lens lens{60, 320, 180};
    int count = 0;
    for (int index = 0; index < view_count; ++index) {
        const LocalDataset& dataset =
            *std::next(local.datasets.begin(), 1 + index % (std::ssize(files) - 1));
        const terrain::Site& site = dataset.site();
        const terrain::Footprint footprint(
            site, site.manifest().heights ? dataset::Kind::heights : dataset::Kind::imagery,
            dataset.tiles());
        const std::vector<geo::LatticePoint> edge = footprint.edge_points(64);
        const geo::LatticePoint point = edge[random() % edge.size()];
        const double distance_m = width_of_m(site) * 0.01 * std::pow(300, share());
        const double heading_deg = 360 * share();
        const double pitch_deg = -2 - 80 * std::pow(share(), 2);
        camera::Pose pose =
            looking_at(site.world(), dataset.view(point, 0, 0, 0, lens).pose().place, distance_m,
                       heading_deg, pitch_deg);
        const auto bytes = static_cast<double>(least_bytes);
        desktop::HeadlessEngine engine(
            layers_of(files, std::llround(bytes * std::pow(1e6 / bytes, share()))));
        // A camera that turns out to be underground is lifted, as in a film.
        for (;;) {
            const auto shot = engine.load(pose, lens, plain_settings());
            const terrain::Mesh& mesh = *shot.scene->mesh;
            const double ground_m = mesh.height_m(point_below(common, pose.place));
            if (pose.place.height_m < ground_m + 1) {
                pose.place.height_m = ground_m + 2 + 0.02 * distance_m;
                continue;
            }
            count += leaks(offscreen.draw(shot.scene, common, shot.view, plain_look), common, mesh,
                           shot.view);
            break;
        }
    }
    return count;
}

Descent descend_to_rim(const std::vector<std::string>& files, render::Offscreen& offscreen,
                       const camera::Lens& lens, int steps) {
    const LocalLayers local(files);
    const LocalDataset& top = local.datasets.back();
    const geo::Place goal = top.view(top.site().bounds().at(0.5, 0.9), 0, 0, 0, lens).pose().place;
    terrain::SceneBuilder builder(local.sources.common);
    render::GpuScene& gpu_scene = offscreen.gpu_scene();
    const terrain::Settings settings{
        .max_triangles = 100'000, .anisotropy = 1, .view_margin = 0.25F};
    const auto change = [](const Image& a, const Image& b) {
        return std::sqrt(picture::mean_squared_error(a, b));
    };
    Descent descent;
    for (int step = 0; step <= steps; ++step) {
        const double distance_m =
            orbit_m * std::pow(width_of_m(top.site()) / 10 / orbit_m, 1.0 * step / steps);
        const camera::View view(
            top.site().world(),
            looking_at(top.site().world(), goal, distance_m, 20, distance_m > 1e5 ? -90 : -65),
            lens);
        const auto draw = [&] {
            return offscreen.draw(builder.site(), view,
                                  {.shadows = false, .anisotropy = 1, .samples = 1});
        };
        const auto scene = builder.build(view, settings, local.sources, /*follows=*/step > 0);
        descent.layers_at_end = static_cast<int>(scene->mesh->layers->layers.size());
        if (step == 0) {
            descent.layers_at_start = descent.layers_at_end;
            gpu_scene.show(scene);
            continue;
        }
        const Image before = draw();
        gpu_scene.offer(scene);
        gpu_scene.advance(0, SIZE_MAX);
        Image last = draw();
        descent.largest_jump = std::max(descent.largest_jump, change(before, last));
        double largest_frame = 0;
        while (gpu_scene.busy()) {
            gpu_scene.advance(1.0 / 60, SIZE_MAX);
            Image next = draw();
            largest_frame = std::max(largest_frame, change(last, next));
            last = std::move(next);
        }
        descent.largest_cut = std::max(descent.largest_cut, change(before, last));
        descent.largest_frame = std::max(descent.largest_frame, largest_frame);
    }
    return descent;
}

}  // namespace overfly::testing
