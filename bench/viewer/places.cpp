#include "bench/viewer/places.hpp"

#include <cstdlib>

#include "bench/harness/benchmark.hpp"
#include "common/base/error.hpp"
#include "testing/scenery/ground.hpp"

namespace overfly::bench {
namespace {

camera::View view_by_shares(const testing::LocalDataset& dataset, double east, double south,
                            double clearance, double heading_deg, double pitch_deg) {
    const geo::LatticeRect& bounds = dataset.site().bounds();
    const double side_m = bounds.longest_side() * dataset.site().pixel_m(bounds.centre());
    return dataset.view(bounds.at(east, south), clearance * side_m, heading_deg, pitch_deg, {});
}

/// 6 km of busy imagery at 2 m. Odd seeds lie on steep, smooth heights 90 m apart, and even ones on
/// rough heights 8 m apart.
testing::Ground generated_hills(unsigned seed, const std::vector<std::string>& flags) {
    testing::Ground ground{testing::textured_imagery(3072, seed), {}, 6144};
    ground.flags = flags;
    if (seed % 2 == 0) {
        ground.heights_m = testing::rough_hills(768, 600, seed);
        return ground;
    }
    ground.heights_m = testing::fractal_noise(68, seed, 0.7F);
    for (float& height_m : ground.heights_m.values()) height_m = 2000 + 900 * height_m;
    return ground;
}

}  // namespace

std::vector<std::string> chosen_places(std::vector<std::string> places) {
    const char* names = std::getenv("OVERFLY_BENCH_PLACES");
    if (!names) return places;
    std::erase_if(places, [&](const std::string& place) {
        return fmt::format(",{},", names).find("," + place + ",") == std::string::npos;
    });
    if (places.empty()) throw Error("OVERFLY_BENCH_PLACES names none of this benchmark's places");
    return places;
}

std::filesystem::path Places::folder() {
    if (const char* kept = std::getenv("OVERFLY_BENCH_DATASETS")) return kept;
    if (!folder_) folder_.emplace();
    return folder_->path();
}

std::string Places::baked(const std::string& place) {
    return baked_as(place, place, {});
}

std::string Places::with_codebooks(const std::string& place) {
    return baked_as(place + "-codebooks", place, {"--codebooks"});
}

std::string Places::calibrated(const std::string& place) {
    const std::filesystem::path path = folder() / (place + "-calibrated.overfly");
    if (std::filesystem::exists(path)) return path;
    const std::filesystem::path copy = folder() / "calibrating.overfly";
    std::filesystem::copy(baked(place), copy, std::filesystem::copy_options::overwrite_existing);
    run_long({testing::program("overfly"), copy, "--calibrate"});
    std::filesystem::rename(copy, path);
    return path;
}

std::string Places::reference(const std::string& place) {
    return baked_as(place + "-50", place, {"--quality", "50"});
}

std::string Places::baked_as(const std::string& name, const std::string& place,
                             const std::vector<std::string>& flags) {
    const std::filesystem::path path = folder() / (name + ".overfly");
    if (std::filesystem::exists(path)) return path;
    if (const std::string prefix = "hills_"; place.starts_with(prefix)) {
        const testing::TemporaryFolder rasters;
        const testing::Ground ground =
            generated_hills(std::stoul(place.substr(prefix.size())), flags);
        return testing::bake_inputs(path, {testing::write_inputs(rasters, ground, place)});
    }
    if (place != "sample") return testing::bake_real(path, place, flags);
    testing::Arguments command{testing::program("overfly-data"), "sample", "-o", path};
    // The sample has codebooks unless it is told otherwise.
    if (flags != std::vector<std::string>{"--codebooks"}) {
        command.emplace_back("--no-codebooks");
        command.insert(command.end(), flags.begin(), flags.end());
    }
    testing::run_checked(command);
    return path;
}

std::vector<NamedView> standard_views(const testing::LocalDataset& dataset) {
    return {{"oblique", view_by_shares(dataset, 0.5, 0.88, 0.14, 5, -22)},
            {"near the ground", view_by_shares(dataset, 0.35, 0.7, 0.02, 40, -8)},
            {"steep", view_by_shares(dataset, 0.55, 0.4, 0.22, 200, -62)}};
}

std::vector<camera::View> standard_flight(const testing::LocalDataset& dataset) {
    std::vector<camera::View> stops;
    for (const double along : {0.0, 0.06, 0.12, 0.18}) {
        stops.push_back(view_by_shares(dataset, 0.25 + along, 0.85 - along, 0.08, 45, -20));
    }
    return stops;
}

std::array<camera::View, 2> long_flight(const testing::LocalDataset& dataset) {
    std::vector<camera::View> stops;
    double height_m = -HUGE_VAL;
    for (const double along : {0.0, 0.15, 0.3, 0.45, 0.6}) {
        stops.push_back(view_by_shares(dataset, 0.15 + along, 0.85 - along, 0.05, 45, -20));
        height_m = std::max(height_m, stops.back().pose().place.height_m);
    }
    const auto raised = [&](const camera::View& view) {
        camera::Pose pose = view.pose();
        pose.place.height_m = height_m;
        return camera::View(view.world(), pose, view.lens());
    };
    return {raised(stops.front()), raised(stops.back())};
}

}  // namespace overfly::bench
