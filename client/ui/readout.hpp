#pragma once

#include "client/engine/state.hpp"
#include "client/gl/driver.hpp"
#include "client/render/draw_plan.hpp"
#include "client/render/governor.hpp"

namespace overfly::ui {

/// What the panel shows.
struct Readout {
    const engine::State& state;
    const gl::Driver& driver;
    const render::Governor& governor;
    std::string title;
    /// Nothing is arriving, being built or fading in.
    bool at_rest = false;
    const terrain::Scene* scene = nullptr;
    /// The left half's, in a split view.
    const terrain::Scene* compared_scene = nullptr;
    /// The split is one between two layers.
    bool swipes = false;
    const render::DrawPlan* plan = nullptr;
    double frame_ms = 0;
    double own_ms = 0;
    std::size_t gpu_texture_bytes = 0;
    std::size_t compared_gpu_texture_bytes = 0;
};

}  // namespace overfly::ui
