#include "client/app/pilot.hpp"

#include "client/app/bindings.hpp"
#include "client/terrain/picking.hpp"
#include "common/base/error.hpp"

namespace overfly::app {
namespace {

camera::View opening_view(const Surroundings& around) {
    return around.site.opening_view(stretched(around.options.pose, around.exaggeration),
                                    around.lens);
}

}  // namespace

Pilot::Pilot(const Surroundings& around)
    : exaggeration_(around.exaggeration),
      view_(opening_view(around)),
      flight_(view_.world(), view_.pose()) {}

void Pilot::step(const Input& input, double seconds, const Surroundings& around) {
    const camera::View before = view_;
    if (exaggeration_ != around.exaggeration) {
        flight_ = {view_.world(), stretched(pose(), around.exaggeration)};
        exaggeration_ = around.exaggeration;
    }
    Commands commands = input.keys_taken ? Commands{} : commands_from_keys(input, seconds);
    if (commands.go_home) flight_ = {view_.world(), opening_view(around).pose()};
    if (!input.mouse_taken) add_mouse(input, view_, commands.controls);
    flight_.step(commands.controls, seconds, [&](const geo::Place& place) {
        if (!around.scene) return around.site.lowest_m();
        return around.scene->mesh->height_m(point_below(around.site, place), around.fade);
    });
    view_ = {around.site.world(), flight_.pose(), around.lens};
    moved_ = view_ != before;
}

void Pilot::lay_out(const Surroundings& /*around*/) {}

bool Pilot::takes(const std::filesystem::path& /*path*/) {
    return false;
}

void Pilot::open(const std::filesystem::path& path, const Surroundings& /*around*/) {
    throw Error("cannot open {}", path.string());
}

}  // namespace overfly::app
