#pragma once

#include <span>

#include "client/ui/tuning.hpp"

namespace overfly::ui {

/// Settings that go together. A preset decides what the picture costs, and leaves alone what it
/// shows: the light, the relief and the camera.
struct Preset {
    const char* name;
    const char* purpose;
    bool needs_codebooks;
    void (*change)(Tuning& tuning, const gl::Driver& driver);

    Tuning applied_to(Tuning tuning, const gl::Driver& driver) const;
    bool holds_for(const Tuning& tuning, const gl::Driver& driver) const;
};

/// The first is the default.
std::span<const Preset> presets();

/// What a window starts from.
Tuning defaults_for(const gl::Driver& driver);

}  // namespace overfly::ui
