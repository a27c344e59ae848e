#pragma once

#include "client/ui/tools/tool.hpp"

namespace overfly::ui::tools {

/// The tracks that are open: showing them, going to them, and flying along them.
class TracksTool : public Tool {
public:
    const char* name() const override { return "Tracks"; }
    std::vector<Shortcut> shortcuts() override {
        return {{'t', "T", "Tracks", Shortcut::Card::toggled}};
    }
    void lay_out_card(const Context& context) override;
    /// The names of waypoints.
    void draw(const Context& context, bool open) const override;
    std::vector<tracks::Line> lines(bool open) const override;
    /// Says so if none of its points lies on the data.
    bool open_file(const OverlayFile& file, const Context& context) override;
    void describe(navigation::SceneFile& scene) const override;

private:
    struct Entry {
        tracks::Line line;
        std::string name;
        double length_m = 0;
        std::filesystem::path file;
        bool shown = true;
    };

    /// Returns whether the entry is to stay.
    bool lay_out_entry(const Context& context, int index);
    static void frame(const Context& context, const Entry& entry);

    std::vector<Entry> entries_;
    int selected_ = -1;
    std::size_t added_ = 0;
};

}  // namespace overfly::ui::tools
