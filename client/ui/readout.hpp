#pragma once

#include "client/engine/feed.hpp"
#include "client/gl/driver.hpp"
#include "client/terrain/scene.hpp"

namespace overfly::ui {

/// What the panel shows.
struct Readout {
    const engine::FeedState& feed;
    const link::Status& link;
    const gl::Driver& driver;
    const terrain::Scene* scene = nullptr;
    /// The left half's, in a split view.
    const terrain::Scene* compared_scene = nullptr;
    const camera::View* view = nullptr;
    double frame_ms = 0;
    double own_ms = 0;
    std::size_t triangles = 0;
    int draw_calls = 0;
    std::size_t gpu_texture_bytes = 0;
    std::size_t compared_gpu_texture_bytes = 0;
};

}  // namespace overfly::ui
