#pragma once

#include "client/ui/tools/tool.hpp"

namespace overfly::ui::tools {

/// The tracks and vector files that are open: showing them, going to them, flying along them, and
/// the attributes of their features.
class OverlaysTool : public Tool {
public:
    const char* name() const override { return "Overlays"; }
    std::vector<Shortcut> shortcuts() override {
        return {{'t', "T", "Tracks and other overlays", Shortcut::Card::toggled}};
    }
    void lay_out_card(const Context& context) override;
    /// The attributes of the picked feature.
    void draw(const Context& context, bool open) override;
    std::vector<tracks::Line> lines() const override;
    void add_labels(const Context& context, std::vector<navigation::Label>& labels) override;
    /// It picks a feature, whose attributes then show beside it.
    bool on_click(const Context& context, bool open, const geo::Place& place) override;
    bool stop() override { return std::exchange(picked_, std::nullopt).has_value(); }
    bool open_file(const OverlayFile& file, const Context& context) override;
    void describe(navigation::SceneFile& scene) const override;

private:
    /// One track, or all features of a file that has many.
    struct Entry {
        std::vector<tracks::Line> lines;
        std::vector<navigation::Label> labels;
        std::string name;
        double length_m = 0;  ///< Of a track that can be flown along.
        std::filesystem::path file;
        bool shown = true;
    };
    struct Picked {
        tracks::Line line;
        geo::Place place;
    };

    /// Returns whether the entry is to stay.
    bool lay_out_entry(const Context& context, int index);

    std::vector<Entry> entries_;
    int selected_ = -1;
    std::size_t added_ = 0;
    std::optional<Picked> picked_;
};

}  // namespace overfly::ui::tools
