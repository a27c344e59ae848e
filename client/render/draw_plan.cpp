#include "client/render/draw_plan.hpp"

#include <algorithm>

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "client/terrain/picking.hpp"

namespace overfly::render {
namespace {

constexpr double least_near_m = 0.05;
constexpr double slab_ratio = 4096;
/// Slabs overlap, so that rounding leaves no gap between them.
constexpr double slab_overlap = 1.02;

struct Visible {
    const terrain::Batch* batch;
    double near_m;
    double far_m;
};

/// The greatest 1, 2 or 5 times a power of ten that is no more than this.
double round_step(double most) {
    const double decade = std::pow(10, std::floor(std::log10(most)));
    return decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
}

/// Lines about a dozen pixels apart on a mountainside, and at least a dozen over all the relief.
double apt_interval_m(const terrain::Site& site, const terrain::Scene& scene,
                      const camera::View& view) {
    const auto distance_m = [&](geo::LatticePoint point) {
        return glm::distance(view.eye(),
                             site.placement().position(point, scene.mesh->height_m(point)));
    };
    const double range_m =
        std::sqrt(distance_m(scene.focus) * distance_m(point_below(site, view.pose().place)));
    const double relief_m = (scene.highest_m - scene.lowest_m) / scene.exaggeration;
    return round_step(
        std::max(std::min(relief_m / 12, 0.018 * range_m * view.lens().fov_deg / 60), 0.1));
}

}  // namespace

DrawPlan plan_frame(const terrain::Site& site, const terrain::Scene* scene,
                    const camera::View& view) {
    DrawPlan plan{view, &site};
    if (!scene) return plan;
    const geo::Place& place = view.pose().place;
    const geo::LatticePoint below = point_below(site, place);
    const terrain::LayerStack& layers = *scene->mesh->layers;
    plan.shows_underside = !over_data(site, place) ||
                           place.height_m < scene->mesh->height_m(below) ||
                           (!layers.is_single && !layers.covers(below));
    plan.apt_interval_m = apt_interval_m(site, *scene, view);

    const double corner_cosine = glm::dot(view.ray(0, 0), view.forward());
    std::vector<Visible> visible;
    double far_m = 0;
    for (const terrain::Batch& batch : scene->batches) {
        if (!view.frames(batch.box) || view.beyond_horizon(batch.box, scene->lowest_m)) continue;
        const double depth_m = glm::dot(batch.box.centre - view.eye(), view.forward());
        const double reach_m = batch.box.reach_m(view.forward());
        const double near_m =
            std::max(depth_m - reach_m, batch.box.distance_m(view.eye()) * corner_cosine);
        visible.push_back({&batch, near_m, depth_m + reach_m});
        far_m = std::max(far_m, depth_m + reach_m);
    }
    if (visible.empty()) return plan;
    std::ranges::stable_sort(visible, {}, &Visible::near_m);

    const double near_m = std::max(visible[0].near_m / 2, least_near_m);
    far_m = 2 * std::max(far_m, near_m);
    std::ranges::stable_sort(visible, {},
                             [](const Visible& each) { return each.batch->surface.rank; });
    const double count = std::ceil(std::log(far_m / near_m) / std::log(slab_ratio));
    const double ratio = std::pow(far_m / near_m, 1 / count);
    for (int index = 0; index < count; ++index) {
        const double start_m = near_m * std::pow(ratio, index);
        Slab slab{start_m, start_m * ratio * slab_overlap, index / count, (index + 1) / count};
        for (const Visible& each : visible) {
            if (each.far_m < slab.near_m || each.near_m > slab.far_m) continue;
            slab.batches.push_back(each.batch);
            plan.triangles += each.batch->index_count / 3;
            ++plan.draw_calls;
        }
        plan.slabs.push_back(std::move(slab));
    }
    return plan;
}

DrawPlan within_rows(DrawPlan plan, double top_px, double bottom_px) {
    const camera::View& view = plan.view;
    const auto upward = [&](double y_px) {
        return glm::cross(view.right(), view.ray(view.lens().width_px / 2.0, y_px));
    };
    for (const glm::dvec3& outward : {upward(top_px), -upward(bottom_px)}) {
        for (Slab& slab : plan.slabs) {
            std::erase_if(slab.batches, [&](const terrain::Batch* batch) {
                return glm::dot(batch->box.centre - view.eye(), outward) >
                       batch->box.reach_m(outward);
            });
        }
    }
    return plan;
}

glm::dmat4 clip_from_offset(const camera::View& view, const Slab& slab, const glm::dmat3& axes) {
    const camera::Lens& lens = view.lens();
    const double half_width_m = slab.near_m * lens.width_px / 2 / lens.focal_px();
    const double half_height_m = half_width_m * lens.height_px / lens.width_px;
    const glm::dmat3 camera(view.right(), view.up(), -view.forward());
    return glm::frustum(-half_width_m, half_width_m, -half_height_m, half_height_m, slab.near_m,
                        slab.far_m) *
           glm::dmat4(glm::transpose(camera) * axes);
}

}  // namespace overfly::render
