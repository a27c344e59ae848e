#include "client/ui/tools/overview_map.hpp"

#include <algorithm>

#include <glm/common.hpp>
#include <glm/trigonometric.hpp>

#include "client/camera/globe.hpp"
#include "client/terrain/picking.hpp"
#include "client/ui/tools/drawing.hpp"

namespace overfly::ui::tools {
namespace {

constexpr float side_em = 11;
constexpr float rim_em = 0.25F;
constexpr float cone_em = 3.6F;
constexpr int cone_segments = 12;

/// The wedge that the camera faces, fading with distance.
void draw_cone(ImDrawList& list, const glm::dvec2& apex_px, double angle, double width) {
    const ImVec2 white = ImGui::GetFontTexUvWhitePixel();
    const auto rim = [&](int step) {
        const double turned = angle + width * (1.0 * step / cone_segments - 0.5);
        return to_imgui(apex_px +
                        1.0 * em(cone_em) * glm::dvec2(std::cos(turned), std::sin(turned)));
    };
    list.PrimReserve(3 * cone_segments, 3 * cone_segments);
    for (int step = 0; step < cone_segments; ++step) {
        list.PrimVtx(to_imgui(apex_px), white, IM_COL32(255, 255, 255, 220));
        list.PrimVtx(rim(step), white, IM_COL32(255, 255, 255, 15));
        list.PrimVtx(rim(step + 1), white, IM_COL32(255, 255, 255, 15));
    }
}

/// The smallest layer that the camera is no further from than it is wide, or else the largest.
const terrain::Layer* layer_to_map(const Context& context) {
    const terrain::Layer* best = nullptr;
    double best_rank = -HUGE_VAL;
    for (const terrain::Layer& layer : context.scene->mesh->layers->layers) {
        const engine::LayerState* state = context.state.layer(layer.id);
        if (!state || !state->manifest || state->manifest->grid != layer.manifest->grid) continue;
        const terrain::Site& site = context.site_of(*state);
        const camera::Box box =
            site.box(site.bounds(), context.site.lowest_m(), context.site.highest_m());
        const geo::Place& eye = context.view().pose().place;
        const double distance_m = std::max(box.distance_m(context.view().eye()),
                                           eye.height_m - context.ground.height_m(eye));
        const double width_m = 2 * std::max(box.half_m.x, box.half_m.y);
        const double rank = distance_m < width_m ? 1 / width_m : -1 / width_m;
        if (rank >= best_rank) std::tie(best, best_rank) = std::pair(&layer, rank);
    }
    return best;
}

void draw_camera(const Context& context, const terrain::Site& site,
                 const navigation::Overview& overview, const glm::dvec2& corner_px,
                 const glm::dvec2& size_px) {
    const camera::Pose& pose = context.view().pose();
    const geo::World& world = context.ground.world;
    const auto point = site.placement().lattice(pose.place);
    if (!point) return;
    // The grid may be turned or mirrored against the compass, here or everywhere.
    const double step_m = site.pixel_m(*point) + 1;
    const camera::View level(world, {{pose.place.east, pose.place.north}, pose.heading_deg}, {});
    const auto ahead =
        site.placement().lattice(world.place(level.eye() + step_m * level.forward()));
    const glm::dvec2 here = overview.to_map(*point) * size_px;
    const glm::dvec2 facing = overview.to_map(ahead.value_or(*point)) * size_px - here;

    // A camera beside the data waits at the edge.
    const glm::dvec2 inset(em(0.4F));
    const glm::dvec2 apex_px = corner_px + glm::clamp(here, inset, size_px - inset);
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.PushClipRect(to_imgui(corner_px), to_imgui(corner_px + size_px), true);
    draw_cone(list, apex_px, std::atan2(facing.y, facing.x),
              glm::radians(context.view().lens().fov_deg));
    draw_dot(list, apex_px, em(0.25F), colours::accent);
    list.PopClipRect();
}

}  // namespace

float OverviewMap::side_px() {
    return std::round(std::min(em(side_em), 0.3F * ImGui::GetIO().DisplaySize.y) + em(2 * rim_em));
}

void OverviewMap::refresh(const Context& context) {
    if (painting()) {
        if (painting_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
        picture_.emplace(painting_.get());
    }
    const terrain::Layer* layer = context.scene ? layer_to_map(context) : nullptr;
    if (!layer) return;
    if (std::exchange(layer_, layer->id) != layer->id) picture_.reset();
    const std::uint64_t fingerprint = navigation::Overview::fingerprint(*layer) + layer_;
    const int wanted_px = std::max(static_cast<int>(side_px() - em(2 * rim_em)), 8);
    if (wanted_px == painted_px_ && fingerprint == painted_from_) return;
    painted_from_ = fingerprint;
    painted_px_ = wanted_px;
    const navigation::Overview overview(context.site_of(*context.state.layer(layer_)));
    painting_ = std::async(std::launch::async, [overview, layer = *layer, wanted_px] {
        return overview.paint(layer, wanted_px);
    });
}

float OverviewMap::lay_out(const Context& context, const glm::dvec2& corner_px) {
    const engine::LayerState* layer = context.state.layer(layer_);
    const terrain::Site& site = layer && layer->manifest ? context.site_of(*layer) : context.site;
    const navigation::Overview overview(site);
    const glm::dvec2 size_px =
        glm::round(1.0 * std::max(painted_px_, 8) *
                   glm::min(glm::dvec2(overview.aspect(), 1 / overview.aspect()), 1.0));
    const float rim_px = std::round(em(rim_em));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {rim_px, rim_px});
    begin_overlay("overview", to_imgui(corner_px), {1, 1});
    ImGui::PopStyleVar();
    const glm::dvec2 top_left = from_imgui(ImGui::GetCursorScreenPos());
    ImGui::InvisibleButton("map", to_imgui(size_px));
    if (ImGui::IsItemActive()) {
        const geo::LatticePoint point =
            overview.from_map((context.input.cursor_px - top_left) / size_px);
        steer(context, place_of(site, site.bounds().clamp(point)));
    }
    hint("Click to fly there.");
    if (picture_) {
        ImGui::GetWindowDrawList()->AddImageRounded(
            picture_->handle(), to_imgui(top_left), to_imgui(top_left + size_px), {0, 0}, {1, 1},
            IM_COL32_WHITE, ImGui::GetStyle().FrameRounding);
    }
    draw_camera(context, site, overview, top_left, size_px);
    ImGui::End();
    return static_cast<float>(size_px.x) + 2 * rim_px;
}

void OverviewMap::steer(const Context& context, const geo::Place& place) {
    const bool pressed = ImGui::IsItemActivated();
    if (pressed) {
        const camera::Lens& lens = context.view().lens();
        start_ = context.navigator.pose();
        focus_ = context.place_at(glm::dvec2(lens.width_px, lens.height_px) / 2.0)
                     .value_or(context.grounded(start_.place));
    } else if (!ImGui::IsMouseDragging(ImGuiMouseButton_Left)) {
        return;
    }
    const geo::World& world = context.ground.world;
    camera::Pose pose = moved_to(world, start_, carried(world, start_, focus_, place).place);
    pose.place.height_m += context.grounded(place).height_m - focus_.height_m;
    context.editor.pause();
    pressed ? context.navigator.fly_to(pose, context.ground) : context.navigator.jump_to(pose);
}

}  // namespace overfly::ui::tools
