#pragma once

#include "client/app/flags.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::app {

/// The flags for the light, and for how the ground is drawn.
void add_look_flags(Flags& flags, ui::Tuning& tuning);

}  // namespace overfly::app
