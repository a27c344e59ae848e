#pragma once

#include "client/ui/readout.hpp"
#include "client/ui/traffic_plot.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::ui {

/// The sections of the panel that lie under the presets.
class ExpertSettings {
public:
    /// For every frame, whether or not they are shown.
    void record(const Readout& readout);
    void lay_out(const Readout& readout, Tuning& tuning);

private:
    void lay_out_inspection(const Readout& readout, Tuning& tuning);

    std::string open_;
    TrafficPlot traffic_;
    dataset::Kind inspected_ = dataset::Kind::imagery;
    int mask_level_ = 0;
    double map_zoom_ = 1;
};

}  // namespace overfly::ui
