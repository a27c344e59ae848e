#include "client/calibrate/calibrate.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/calibrate/subject.hpp"
#include "client/calibrate/viewpoint_meter.hpp"
#include "common/multiplexing/stored_form.hpp"

namespace overfly::calibrate {
namespace {

using multiplexing::Calibration;

constexpr int shell_count = 3;
/// Grid pixels for a pixel of the picture: from imagery that is magnified, to all of it in view.
constexpr double nearest_footprint = 0.35;
constexpr double least_farthest_footprint = 1.4;
constexpr double overview_px = 1000;

struct Distance {
    double footprint;
    geo::LatticePoint subject;
};

std::vector<Distance> distances_for(const dataset::DatasetFile& file, const terrain::Site& site) {
    const double farthest = std::max(
        site.bounds(dataset::Kind::imagery).longest_side() / overview_px, least_farthest_footprint);
    std::vector<Distance> distances;
    for (int shell = 0; shell < shell_count; ++shell) {
        const double footprint =
            nearest_footprint * std::pow(farthest / nearest_footprint, shell / (shell_count - 1.0));
        if (const auto subject = typical_ground(file, site, footprint))
            distances.push_back({footprint, *subject});
    }
    return distances;
}

Result measure(const dataset::DatasetFile& file, const Effort& effort,
               const std::function<void(int)>& progress) {
    const auto manifest = std::make_shared<dataset::Manifest>(file.manifest());
    if (!manifest->imagery) return {"it has no imagery"};
    if (!manifest->heights) return {"it has no heights"};
    if (manifest->heights->range.low == manifest->heights->range.high) return {"it is level"};
    const terrain::Site site(manifest);
    const std::vector<Distance> distances = distances_for(file, site);
    if (distances.empty()) return {"its imagery and its heights cover different ground"};

    render::Offscreen offscreen;
    Result result{.calibration = {.has_surfaces = true}};
    std::vector<multiplexing::Viewpoint>& viewpoints = result.calibration.viewpoints;
    auto distances_left = std::ssize(distances);
    for (const Distance& distance : distances) {
        ViewpointMeter meter(file.path(), site, offscreen, distance.subject, distance.footprint);
        const auto allowed = (effort.max_viewpoints - std::ssize(viewpoints)) / distances_left--;
        const multiplexing::RefinedMesh refined = multiplexing::refine(
            {effort.bound_db, static_cast<int>(allowed)}, [&](const glm::dvec3& direction) {
                viewpoints.push_back(meter.measure(multiplexing::toward_eye(direction)));
                if (progress) progress(static_cast<int>(viewpoints.size()));
                return viewpoints.back()[static_cast<int>(multiplexing::Metric::mse)].surfaces.lit;
            });
        result.calibration.spheres.push_back({distance.footprint, refined.mesh});
        result.miss_db = std::max(result.miss_db, refined.miss_db);
    }
    return result;
}

}  // namespace

Result calibrate_file(const std::filesystem::path& path, const Effort& effort,
                      const std::function<void(int)>& progress) {
    // Held from the start, so that nobody changes the tiles between measuring and storing.
    dataset::DatasetFile file = dataset::DatasetFile::modify(path);
    Result result = measure(file, effort, progress);
    if (!result.nothing_to_weigh.empty()) return result;

    const std::vector<Bytes> parts{write_fits(result.calibration),
                                   write_surfaces(result.calibration)};
    dataset::Manifest manifest = file.manifest();
    manifest.calibration_bytes = static_cast<std::uint32_t>(parts[multiplexing::fits_part].size());
    file.put_tile({dataset::Kind::calibration, 0, 0, 0}, dataset::TileRecord::of(parts));
    file.publish(manifest);
    return result;
}

std::string describe(const Result& result) {
    if (!result.nothing_to_weigh.empty()) {
        return fmt::format("nothing to calibrate: {}, so no heights are weighed against imagery\n",
                           result.nothing_to_weigh);
    }
    const Calibration& calibration = result.calibration;
    std::string text = fmt::format(
        "calibrated from {} viewpoints, which interpolate within about {:.1f} dB\n"
        "stored {} bytes of fits and {} of surfaces\n"
        "the heights' share of the first tenth of a view's bytes, by MSE:\n",
        calibration.viewpoints.size(), result.miss_db, write_fits(calibration).size(),
        surfaces_bytes(calibration));
    std::size_t first = 0;
    for (const multiplexing::ViewingSphere& shell : calibration.spheres) {
        const std::size_t count = shell.mesh.vertices().size();
        multiplexing::Blend even(calibration.viewpoints.size());
        std::fill_n(&even[std::exchange(first, first + count)], count,
                    1 / static_cast<double>(count));
        text += fmt::format("  at {:.2f} grid pixels a pixel: {:.0f} % plain, {:.0f} % lit\n",
                            shell.footprint, 100 * calibration.share(even, {.lit = false}).at(0.1),
                            100 * calibration.share(even, {}).at(0.1));
    }
    return text;
}

}  // namespace overfly::calibrate
