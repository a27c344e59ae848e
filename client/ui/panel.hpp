#pragma once

#include "client/engine/feed.hpp"
#include "client/gl/driver.hpp"
#include "client/terrain/scene.hpp"
#include "client/ui/traffic_plot.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::ui {

/// What the panel shows.
struct Readout {
    const engine::FeedState& feed;
    const link::Status& link;
    const gl::Driver& driver;
    const terrain::Scene* scene = nullptr;
    const camera::View* view = nullptr;
    double clearance_m = 0;
    double frame_ms = 0;
    double own_ms = 0;
    std::size_t triangles = 0;
    int draw_calls = 0;
    std::size_t gpu_texture_bytes = 0;
};

/// The tuning panel, and the notices over the picture.
class Panel {
public:
    void lay_out(const Readout& readout, Tuning& tuning);

private:
    void lay_out_inspection(const Readout& readout, Tuning& tuning);

    TrafficPlot traffic_;
    dataset::Kind inspected_ = dataset::Kind::imagery;
    int mask_level_ = 0;
    double map_zoom_ = 1;
};

}  // namespace overfly::ui
