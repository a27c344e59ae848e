#pragma once

#include "client/app/input.hpp"
#include "client/camera/flight.hpp"

namespace overfly::app {

/// What the keys and the mouse ask for during one frame.
struct Commands {
    camera::Controls controls;
    bool go_home = false;
};

Commands commands_from_keys(const Input& input, double seconds);
void add_mouse(const Input& input, const camera::View& view, camera::Controls& controls);

}  // namespace overfly::app
