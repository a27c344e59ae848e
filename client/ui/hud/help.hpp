#pragma once

namespace overfly::ui::hud {

/// Lists the controls in the middle of the window. Returns whether it is to stay.
bool lay_out_help();

}  // namespace overfly::ui::hud
