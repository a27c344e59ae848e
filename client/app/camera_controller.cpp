#include "client/app/camera_controller.hpp"

#include "client/camera/globe.hpp"

namespace overfly::app {
namespace {

/// A replay's velocity is its mean over this long, which is about what the engine fetches ahead.
constexpr double look_ahead_s = 1.5;

/// `pose` if there is one, or else the pose that frames the first site; in true metres.
camera::Pose pose_or_first_site(const std::optional<camera::Pose>& pose, const engine::State& state,
                                const terrain::Site& site, const camera::Lens& lens,
                                double exaggeration) {
    if (pose) return site.opening_view(pose, lens).pose();
    const engine::Goal framing{.framing_lens = lens, .settings = {.exaggeration = exaggeration}};
    const std::optional<camera::View> view = framing.view_of(state);
    return stretched(view ? view->pose() : site.framing_pose(site.whole(), lens), 1 / exaggeration);
}

}  // namespace

CameraController::CameraController(const std::optional<camera::Pose>& pose, bool resumes,
                                   const terrain::Site& site, const engine::State& state,
                                   const camera::Lens& lens, const camera::Ground& ground,
                                   double exaggeration)
    : navigator(pose_or_first_site(pose, state, site, lens, exaggeration), lens, ground),
      editor(film::Path(site.world())),
      home_(resumes ? std::nullopt : pose) {
    if (!pose && !state.sites.empty()) framed_ = state.sites.front();
}

void CameraController::step(const Commands& commands, double seconds, const camera::Lens& lens,
                            const ui::tools::Context& context) {
    const auto home = [&] {
        return pose_or_first_site(home_, context.state, context.front_site(), lens,
                                  context.exaggeration);
    };
    if (commands.steers()) editor.pause();
    if (commands.go_home) navigator.fly_to(home(), context.ground);
    if (commands.face_north) navigator.face_north(context.ground);

    const camera::View before = navigator.view();
    const dataset::SiteList& sites = context.state.sites;
    if (commands.steers() || navigator.moving()) framed_.reset();
    if (framed_ && !sites.empty() && std::exchange(*framed_, sites.front()) != sites.front())
        navigator.jump_to(home());
    const camera::Pose pose = navigator.pose();
    if (const auto led = editor.step(seconds, pose, context.grounded(pose.place).height_m)) {
        navigator.jump_to(*led);
        framed_.reset();
    }
    navigator.step(commands.steering, seconds, lens, context.ground);
    moved_ = navigator.view() != before;
}

glm::dvec3 CameraController::velocity() const {
    if (!editor.playing()) return navigator.velocity();
    const auto position = [&](double time_s) {
        return navigator.view().world().position(editor.path().at(time_s).place);
    };
    return (position(editor.time_s() + look_ahead_s) - position(editor.time_s())) / look_ahead_s;
}

}  // namespace overfly::app
