#pragma once

#include "client/ui/readout.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::ui {

/// What is written on the picture even while the interface is hidden: its attribution, the names of
/// a split view's halves, and that the server is away.
void lay_out_captions(const Readout& readout, const Tuning& tuning);

/// Of the layers that are shown, each once.
std::string credit_of(const engine::State& state);

}  // namespace overfly::ui
