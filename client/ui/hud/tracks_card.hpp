#pragma once

#include "client/tracks/track.hpp"
#include "client/ui/hud/context.hpp"

namespace overfly::ui::hud {

/// The tracks that are open: showing them, going to them, and flying along them.
class TracksCard {
public:
    /// `file_name` stands in for the names that are missing. Says so if none lies on the data.
    void add(std::vector<tracks::Track> tracks, const std::string& file_name,
             const Context& context);
    void lay_out(const Context& context);
    void draw_waypoint_names(const Context& context) const;

    /// Those that are shown.
    std::vector<tracks::Line> lines() const;

private:
    struct Entry {
        tracks::Line line;
        std::string name;
        double length_m = 0;
        bool shown = true;
    };

    /// Returns whether the entry is to stay.
    bool lay_out_entry(const Context& context, int index);
    static void frame(const Context& context, const Entry& entry);

    std::vector<Entry> entries_;
    int selected_ = -1;
    std::size_t added_ = 0;
};

}  // namespace overfly::ui::hud
