#pragma once

#include "client/navigation/measurement.hpp"
#include "client/ui/tools/tool.hpp"

namespace overfly::ui::tools {

/// Distances along a line of clicked corners, and its elevation profile.
class MeasureTool : public Tool {
public:
    const char* name() const override { return "Measure"; }
    std::vector<Shortcut> shortcuts() override;
    void lay_out_card(const Context& context) override;
    void step(const Context& context, bool open, camera::Steering& steering) override;
    std::vector<tracks::Line> lines(bool open) const override;

private:
    /// A click adds a corner, and a drag moves one. Returns whether it holds the mouse.
    bool follow_mouse(const Context& context);
    void remove_last_corner(const Context& context);
    void set_corners(const Context& context, std::vector<geo::Place> corners);
    void lay_out_totals() const;
    void draw_corners(const Context& context) const;

    navigation::Measurement measurement_;
    std::shared_ptr<const dataset::Manifest> measured_on_;
    std::weak_ptr<const terrain::LayerStack> refined_with_;
    std::shared_ptr<const tracks::Track> line_;  ///< Null with fewer than two corners.
    std::optional<glm::dvec2> pressed_px_;
    std::optional<std::size_t> held_corner_;
};

}  // namespace overfly::ui::tools
