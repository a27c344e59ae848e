#include "client/app/scene_display.hpp"

#include "common/base/clock.hpp"

namespace overfly::app {
namespace {

constexpr std::size_t upload_bytes_per_frame = 4'000'000;

}  // namespace

std::vector<SceneDisplay::Pane*> SceneDisplay::panes() {
    if (compared_) return {&main_, &*compared_};
    return {&main_};
}

bool SceneDisplay::advance(engine::Engine& engine, double seconds) {
    follow_look();
    bool changing = false;
    for (Pane* pane : panes()) {
        render::GpuScene& gpu_scene = pane->gpu_scene;
        const engine::Pane which = pane == &main_ ? engine::Pane::main : engine::Pane::compared;
        const auto next = gpu_scene.has_room() ? engine.take_scene(which) : nullptr;
        changing |= next || gpu_scene.busy();
        services_.clock.in_driver([&] {
            if (next) gpu_scene.offer(next);
            gpu_scene.advance(seconds, prepare_next(gpu_scene) ? upload_bytes_per_frame : 0,
                              services_.tuning.fades ? render::GpuScene::default_fade_s : 0);
        });
    }
    return changing;
}

bool SceneDisplay::govern(bool settled) {
    const double frame_s =
        std::exchange(drew_ground_, false) ? services_.clock.last().total_ms / 1e3 : 0;
    const render::Quality quality =
        services_.governor.steer({services_.tuning.look, services_.tuning.terrain.max_triangles},
                                 {now_s(), frame_s, std::exchange(moved_, false), settled});
    return std::exchange(quality_, quality) != quality;
}

void SceneDisplay::note_movement(bool settled) {
    moved_ = true;
    govern(settled);
}

bool SceneDisplay::prepare_next(const render::GpuScene& gpu_scene) {
    if (!gpu_scene.next_scene()) return true;
    const bool ready = services_.renderer.prepare(*gpu_scene.next_scene(), drawn_look_);
    // The first frame of a movement should find its cheaper programs ready too.
    if (services_.governor.overreaches())
        services_.renderer.prepare(*gpu_scene.next_scene(), services_.governor.in_motion().look);
    return ready;
}

void SceneDisplay::follow_look() {
    drawn_look_ = render::Renderer::with_programs_of(quality_.look, drawn_look_);
    if (drawn_look_ == quality_.look) return;
    bool ready = true;
    for (const Pane* pane : panes()) {
        for (const terrain::Scene* scene : {pane->gpu_scene.scene(), pane->gpu_scene.next_scene()})
            ready &= !scene || services_.renderer.prepare(*scene, quality_.look);
    }
    if (ready) drawn_look_ = quality_.look;
}

void SceneDisplay::plan(const camera::View& view, const terrain::Site& site,
                        std::optional<double> divider) {
    if (!divider) compared_.reset();
    if (divider && !compared_) compared_.emplace(Pane{});
    divider_ = divider.value_or(divider_);
    for (Pane* pane : panes()) {
        const terrain::Scene* scene = pane->gpu_scene.scene();
        if (!scene || scene->manifest->grid == site.manifest().grid) {
            pane->old_site.reset();
        } else if (!pane->old_site || pane->old_site->manifest().grid != scene->manifest->grid) {
            pane->old_site.emplace(terrain::exaggerated(scene->manifest, scene->exaggeration));
        }
        const bool keeps_old = pane->old_site && pane->old_site->world() == site.world();
        pane->plan = render::plan_frame(keeps_old ? *pane->old_site : site, scene, view);
    }
}

void SceneDisplay::draw() {
    drew_ground_ = owes_bands_ = false;
    follow_look();
    using Pace = render::Renderer::Pace;
    render::Renderer& renderer = services_.renderer;
    const Pace pace = services_.governor.overreaches() ? Pace::banded : Pace::whole;
    const auto draw_pane = [&](const Pane& pane, std::pair<int, int> columns) {
        drew_ground_ |= renderer.draw(pane.gpu_scene, *pane.plan, drawn_look_, columns, pace);
        owes_bands_ |= renderer.owes_bands(columns);
    };
    const int width_px = main_.plan->view.lens().width_px;
    const int split_px = compared_ && compared_->gpu_scene.scene()
                             ? render::divider_px(main_.plan->view.lens(), divider_)
                             : 0;
    if (split_px < width_px) draw_pane(main_, {split_px, width_px});
    if (split_px > 0) draw_pane(*compared_, {0, split_px});
    if (drew_ground_ && pace == Pace::whole) services_.clock.note_drawn(*main_.plan, drawn_look_);
}

}  // namespace overfly::app
