#pragma once

#include "client/navigation/measurement.hpp"
#include "client/tracks/track.hpp"
#include "client/ui/hud/context.hpp"

namespace overfly::ui::hud {

/// Distances along a line of clicked corners, and its elevation profile.
class MeasureCard {
public:
    /// A click adds a corner, and a drag moves one. Returns whether it holds the mouse.
    bool follow_mouse(const Context& context);
    void remove_last_corner(const Context& context);
    void lay_out(const Context& context);

    /// Null with fewer than two corners.
    const std::shared_ptr<const tracks::Track>& line() const { return line_; }

private:
    void set_corners(const Context& context, std::vector<geo::Place> corners);
    void lay_out_totals() const;
    void draw_corners(const Context& context) const;

    navigation::Measurement measurement_;
    std::weak_ptr<const terrain::PageTree> refined_with_;
    std::shared_ptr<const tracks::Track> line_;
    std::optional<glm::dvec2> pressed_px_;
    std::optional<std::size_t> held_corner_;
};

}  // namespace overfly::ui::hud
