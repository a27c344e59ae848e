#pragma once

#include "client/ui/readout.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::ui {

/// The panel's section on the light and on how the ground is drawn.
void lay_out_look(const Readout& readout, Tuning& tuning);

}  // namespace overfly::ui
