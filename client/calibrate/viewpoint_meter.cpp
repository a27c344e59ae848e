#include "client/calibrate/viewpoint_meter.hpp"

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/terrain/picking.hpp"
#include "client/terrain/scene.hpp"

namespace overfly::calibrate {
namespace {

using dataset::Kind;
using multiplexing::ByLight;
using multiplexing::cut_count;
using multiplexing::last_cut;

constexpr int width_px = 144;
constexpr int height_px = 80;
constexpr camera::Lens default_lens;
/// Bytes are stated for a whole default view of such ground.
constexpr double pictures_per_view =
    1.0 * default_lens.width_px * default_lens.height_px / (width_px * height_px);
/// As shares of the distance.
constexpr double least_clearance = 0.1;
constexpr double raising_step = 0.15;
constexpr int max_raisings = 12;

terrain::Settings settings_for(bool lit) {
    return {.lit = lit, .gpu_format = terrain::GpuFormat::rgba};
}

std::shared_ptr<terrain::Mesh> mesh_of(const terrain::Site& site, const camera::View& view,
                                       std::shared_ptr<const terrain::TileTree> imagery,
                                       std::shared_ptr<const terrain::TileTree> heights) {
    const terrain::Settings settings = settings_for(true);
    return std::make_shared<terrain::Mesh>(
        build_mesh(site, view, {settings.mesh_error_px, settings.max_triangles}, std::move(imagery),
                   std::move(heights)));
}

/// Every cut of the imagery draws the same tiles, so one mesh serves them all.
std::shared_ptr<terrain::Scene> draped(const terrain::Scene& shape,
                                       std::shared_ptr<const terrain::TileTree> imagery) {
    auto scene = std::make_shared<terrain::Scene>(shape);
    for (terrain::Batch& batch : scene->batches) {
        terrain::Surface& surface = batch.surface;
        if (surface.imagery)
            surface.imagery = surface.old_imagery = imagery->find(surface.imagery->key);
    }
    scene->substituted_imagery = std::move(imagery);
    return scene;
}

}  // namespace

ViewpointMeter::ViewpointMeter(const std::filesystem::path& file, const terrain::Site& site,
                               render::Offscreen& offscreen, geo::LatticePoint subject,
                               double footprint)
    : file_(file),
      engine_({.source = file}),
      site_(site),
      offscreen_(offscreen),
      judge_(width_px, height_px),
      heights_(site, Kind::heights, settings_for(true)),
      imagery_(site, Kind::imagery, settings_for(true)),
      distance_m_(footprint * site.pixel_m(subject) * default_lens.focal_px()),
      subject_(site.placement().position(subject, site.highest_m())) {
    // The subject's height is not known until it has been looked at.
    subject_ =
        site.placement().position(subject, load({0, 0, 1}).scene->mesh->heights->height_m(subject));
}

desktop::HeadlessEngine::Result ViewpointMeter::load(const glm::dvec3& toward_eye) {
    auto loaded = engine_.load({.view = view_from(toward_eye),
                                .settings = settings_for(true),
                                .all_layers = true,
                                .scenes = engine::Scenes::once_settled});
    if (!loaded.state.view_complete) {
        throw Error("{} is damaged; check it with overfly-data verify", file_.string());
    }
    return loaded;
}

camera::View ViewpointMeter::view_from(const glm::dvec3& toward_eye) const {
    const geo::World world = site_.world();
    const glm::dvec3 back = world.axes(world.place(subject_)) * glm::normalize(toward_eye);
    const geo::Place eye = world.place(subject_ + back * distance_m_);
    const glm::dvec3 ahead = -back * world.axes(eye);
    const double level = std::hypot(ahead.x, ahead.y);
    return {world,
            {eye, level < 1e-6 ? 0 : glm::degrees(std::atan2(ahead.x, ahead.y)),
             glm::degrees(std::atan2(ahead.z, level))},
            {2 * glm::degrees(std::atan(width_px / 2.0 / default_lens.focal_px())), width_px,
             height_px}};
}

multiplexing::Viewpoint ViewpointMeter::measure(glm::dvec3 toward_eye) {
    auto loaded = load(toward_eye);
    const camera::View& view = loaded.view;
    for (int i = 0; i < max_raisings; ++i) {
        const geo::Place& eye = view.pose().place;
        const double ground_m = loaded.scene->mesh->heights->height_m(point_below(site_, eye));
        if (eye.height_m > ground_m + least_clearance * distance_m_) break;
        toward_eye.z += raising_step;
        loaded = load(toward_eye);
    }
    const terrain::Mesh& mesh = *loaded.scene->mesh;
    const std::vector<terrain::GroundSample> samples = sample_visible_ground(site_, view, mesh);
    const Cuts heights = heights_.cut(view, *loaded.state.tiles, *mesh.heights, samples);
    const Cuts imagery = imagery_.cut(view, *loaded.state.tiles, *mesh.heights, samples);

    multiplexing::Surface rates;
    for (int cut = 0; cut < cut_count; ++cut) {
        rates.height_bytes[cut] = heights[cut].bytes * pictures_per_view;
        rates.imagery_bytes[cut] = imagery[cut].bytes * pictures_per_view;
    }
    multiplexing::Viewpoint viewpoint;
    viewpoint.fill({.surfaces = {rates, rates}});
    measure_surfaces(view, heights, imagery, viewpoint);

    for (multiplexing::MetricResult& result : viewpoint) {
        const auto& [plain, lit] = result.surfaces;
        result.shares = {fit_share(plain, steepest_path(plain)),
                         fit_share(lit, steepest_path(lit))};
    }
    return viewpoint;
}

void ViewpointMeter::measure_surfaces(const camera::View& view, const Cuts& heights,
                                      const Cuts& imagery, multiplexing::Viewpoint& viewpoint) {
    ByLight<Image> complete;
    for (int i = last_cut; i >= 0; --i) {
        const terrain::Scene shape = make_scene(
            site_, view, mesh_of(site_, view, imagery.back().drawn_tiles, heights[i].drawn_tiles));
        for (int j = last_cut; j >= 0; --j) {
            offscreen_.gpu_scene().show(draped(shape, imagery[j].drawn_tiles));
            const ByLight<Image> pictures{
                offscreen_.draw(site_, view, {.plain = true}),
                offscreen_.draw(site_, view, {.shadows = false, .samples = 1})};
            if (complete.lit.empty()) complete = pictures;
            const auto plain = judge_.distortions(pictures.plain, complete.plain);
            const auto lit = judge_.distortions(pictures.lit, complete.lit);
            for (int metric = 0; metric < multiplexing::metric_count; ++metric) {
                viewpoint[metric].surfaces.plain.distortion[i][j] = plain[metric];
                viewpoint[metric].surfaces.lit.distortion[i][j] = lit[metric];
            }
        }
    }
}

}  // namespace overfly::calibrate
