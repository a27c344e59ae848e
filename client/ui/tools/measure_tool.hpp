#pragma once

#include "client/ui/tools/file_fields.hpp"
#include "client/ui/tools/tool.hpp"

namespace overfly::ui::tools {

/// Drawing lines, areas, viewsheds and lines of sight, their figures, and exporting those.
class MeasureTool : public Tool {
public:
    const char* name() const override { return "Measure"; }
    std::vector<Shortcut> shortcuts() override;
    void lay_out_card(const Context& context) override;
    void on_open(const Context& context) override;
    void step(const Context& context, bool open, camera::Steering& steering) override;
    /// It adds a corner.
    bool on_click(const Context& context, bool open, const geo::Place& place) override;
    void add_labels(const Context& context, std::vector<navigation::Label>& labels) override;

private:
    enum class Export { geojson, profile, volumes };

    /// Selects a new one, in place of a selected one that is not drawn far enough to count.
    void start(const Context& context, navigation::Marking::Kind kind);
    /// A drag moves a corner. Returns whether it holds the mouse.
    bool follow_mouse(const Context& context);
    void remove_last_corner();
    void lay_out_list(const Context& context);
    void lay_out_selected(const Context& context);
    void lay_out_export(const Context& context);
    void draw_corners(const Context& context) const;

    queries::Measurement* selected_ = nullptr;
    std::size_t count_ = 0;  ///< Of the measurements, in the last frame.
    /// Its ring, and its place there.
    std::optional<std::pair<std::size_t, std::size_t>> held_corner_;
    bool was_held_ = false;                 ///< By the last press, which then is no click.
    std::optional<glm::dvec2> pressed_px_;  ///< Until the mouse has moved away from there.
    std::string open_section_;
    Export export_ = Export::geojson;
    std::array<SaveField, 3> files_{SaveField("measurements.geojson"), SaveField("profile.csv"),
                                    SaveField("volumes.csv")};
};

}  // namespace overfly::ui::tools
