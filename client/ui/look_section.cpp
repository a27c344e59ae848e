#include "client/ui/look_section.hpp"

#include "client/ui/widgets.hpp"

namespace overfly::ui {

void lay_out_look(const Readout& /*readout*/, Tuning& tuning) {
    slider("Sun azimuth", tuning.look.sun_azimuth_deg, 0, 360, "%.0f°");
    slider("Sun elevation", tuning.look.sun_elevation_deg, 0, 90, "%.0f°");
    slider("Sunlight", tuning.look.sunlight, 0, 2, "%.2f");
    slider("Skylight", tuning.look.skylight, 0, 3, "%.2f");
    slider("Clarity", tuning.look.clarity, 0.1, 20, "%.2f", ImGuiSliderFlags_Logarithmic);
    toggle("Imagery alone", tuning.look.plain);
}

}  // namespace overfly::ui
