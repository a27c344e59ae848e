#pragma once

#include <vector>

#include "client/camera/navigator.hpp"
#include "client/ui/hud/command.hpp"
#include "client/ui/input.hpp"

namespace overfly::app {

/// What the keys, the mouse and the gamepad ask for during one frame.
struct Orders {
    camera::Steering steering;
    bool go_home = false;
    bool face_north = false;
    std::vector<ui::hud::Command> commands;

    /// Whether the user has taken hold of the camera.
    bool steers() const;
};

Orders read_orders(const ui::Input& input, double seconds);

}  // namespace overfly::app
