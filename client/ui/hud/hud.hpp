#pragma once

#include "client/ui/hud/command.hpp"
#include "client/ui/hud/film_card.hpp"
#include "client/ui/hud/measure_card.hpp"
#include "client/ui/hud/overview_map.hpp"
#include "client/ui/hud/places_card.hpp"
#include "client/ui/hud/tracks_card.hpp"

namespace overfly::ui::hud {

/// All that floats over the picture: the instruments, and a row of tools with one card open.
class Hud {
public:
    Hud(navigation::Bookmarks bookmarks, double frames_per_s)
        : places_(std::move(bookmarks)), film_(frames_per_s) {}

    void obey(Command command, const Context& context);
    /// Once a frame, even while hidden. It keeps from the camera what a tool takes of the mouse.
    void step(const Context& context, camera::Steering& steering);
    void lay_out(const Context& context);

    void add_tracks(std::vector<tracks::Track> tracks, const std::string& file_name,
                    const Context& context);
    /// Throws Error.
    void load_path(const std::filesystem::path& file, film::Director& director);

    bool is_as_loaded(const film::Path& path) const { return film_.is_as_loaded(path); }

    /// The tracks that are shown.
    std::vector<tracks::Line> track_lines() const { return tracks_.lines(); }
    /// Those, and the line that is being measured, at this scale of the interface.
    std::vector<tracks::Line> lines(float scale) const;
    /// Whether it needs another frame though there is no input.
    bool busy() const { return overview_.painting() || frames_owed_ > 0; }

private:
    enum class Card { none, places, measure, tracks, film };

    void toggle(Card card, const Context& context);
    /// Returns where it ends.
    float lay_out_tools(const Context& context);

    Card card_ = Card::none;
    bool shows_help_ = false;
    /// A card takes a few frames to fit a change in the height of its content.
    float card_content_px_ = 0;
    int frames_owed_ = 0;
    PlacesCard places_;
    MeasureCard measure_;
    TracksCard tracks_;
    FilmCard film_;
    OverviewMap overview_;
};

}  // namespace overfly::ui::hud
