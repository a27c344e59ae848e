#pragma once

#include "client/ui/codebook_section.hpp"
#include "client/ui/expert_settings.hpp"

namespace overfly::ui {

/// The column at the left: how the dataset stands, the presets, and the settings under them.
class Panel {
public:
    enum class Request { none, open, start_screen };

    Request lay_out(const Readout& readout, Tuning& tuning);
    /// Its right edge, or 0 while it is hidden or folded.
    float right_px() const { return right_px_; }

private:
    void lay_out_presets(const Readout& readout, Tuning& tuning);
    void lay_out_sections(const Readout& readout, Tuning& tuning);

    float right_px_ = 0;
    std::string open_;
    bool preset_refused_ = false;
    CodebookSection codebooks_;
    ExpertSettings expert_;
};

}  // namespace overfly::ui
