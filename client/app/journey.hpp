#pragma once

#include "client/app/lobby.hpp"
#include "client/app/trip.hpp"
#include "client/ui/panel.hpp"

namespace overfly::app {

/// What the window shows, and the ways from one thing to the next: the lobby, a dataset on its way,
/// and a dataset to fly over. The one on screen stays until the next has opened.
class Journey {
public:
    /// Sets out for the options' destination, if they have one. Trouble with the user's own files
    /// is added to `complaints`.
    Journey(const Options& options, const Visit::Host& host, std::vector<std::string>& complaints);

    /// Returns whether there is anything new to show. Throws Error if the command line's
    /// destination cannot be opened, unless the window is to stay; any other failure is shown.
    bool follow(double seconds);
    /// Within the interface's frame.
    void lay_out(const Input& input, double seconds, float ui_scale);
    void draw();
    /// Puts the present place, with its view, first among the recent ones.
    void remember_view();
    /// False, with a warning, the first time that leaving would end an export.
    bool may_leave();

    /// Null on the start screen.
    Visit* visit() const { return present_ ? present_->visit() : nullptr; }
    std::string title() const;
    float panel_px() const { return has_dialog() ? 0 : panel_.right_px(); }
    /// Whether nothing more will change without input.
    bool at_rest() const;

private:
    bool has_dialog() const;
    void take_commands(const Input& input);
    void lay_out_visit(const Input& input, double seconds, float ui_scale);
    void lay_out_approach(std::unique_ptr<Trip>& trip);
    void go(Destination destination, bool offline = false);
    void arrive();
    void leave();

    Options options_;
    Visit::Host host_;
    std::vector<std::string>& complaints_;
    RecentPlaces recent_;
    Lobby lobby_;
    ui::Panel panel_;

    /// Its dataset is open.
    std::unique_ptr<Trip> present_;
    /// It is being baked or opened, or has failed before its first picture.
    std::unique_ptr<Trip> next_;
    /// The command line's trip is yet to give a picture, and no other has been started.
    bool first_trip_ = false;
    bool remembered_ = false;
    bool failure_dismissed_ = false;
    bool changed_ = false;
    std::vector<std::string> link_warnings_;
    std::string typed_token_;
    double warned_until_s_ = 0;
};

}  // namespace overfly::app
