#pragma once

#include "client/ui/readout.hpp"
#include "client/ui/traffic_plot.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::ui {

/// The tuning panel, and the notices over the picture.
class Panel {
public:
    void lay_out(const Readout& readout, Tuning& tuning);
    /// Its right edge, or 0 while it is hidden.
    float right_px() const { return right_px_; }

private:
    void lay_out_inspection(const Readout& readout, Tuning& tuning);

    float right_px_ = 0;
    TrafficPlot traffic_;
    dataset::Kind inspected_ = dataset::Kind::imagery;
    int mask_level_ = 0;
    double map_zoom_ = 1;
};

}  // namespace overfly::ui
