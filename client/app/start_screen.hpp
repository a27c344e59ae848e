#pragma once

#include <future>
#include <thread>

#include "client/app/recent_places.hpp"
#include "client/desktop/sources.hpp"
#include "client/desktop/tokens.hpp"
#include "client/ui/server_dialog.hpp"

namespace overfly::app {

/// Where the user chooses a destination: the start screen, the file browser and a server's
/// catalogue.
class StartScreen {
public:
    /// The tokens that are typed are added to `tokens`.
    StartScreen(desktop::SourceOptions link, desktop::Tokens& tokens, RecentPlaces& recent)
        : link_(std::move(link)), tokens_(tokens), recent_(recent) {}

    /// Returns whether there is anything new to show.
    bool update();
    /// Whether a catalogue is on its way.
    bool waits() const { return catalogue_.valid(); }
    void browse();
    void ask_for_server();
    void close() { dialog_ = Dialog::none; }
    /// Whether it has a dialog that lies over an open dataset too.
    bool has_dialog() const { return dialog_ != Dialog::none; }
    /// Returns the user's choice in the frame in which it is made.
    std::optional<Destination> lay_out(bool is_over_terrain);

private:
    enum class Dialog { none, files, server };

    std::optional<Destination> lay_out_start();
    std::optional<Destination> lay_out_files(bool is_over_terrain);
    std::optional<Destination> lay_out_server();
    std::optional<Destination> connect();

    desktop::SourceOptions link_;
    desktop::Tokens& tokens_;
    RecentPlaces& recent_;
    Dialog dialog_ = Dialog::none;
    std::optional<ui::FileBrowser> browser_;
    ui::ServerDialog server_;
    /// Whose catalogue is shown.
    std::string origin_;
    std::future<std::vector<protocol::CatalogueEntry>> catalogue_;
    std::jthread fetcher_;
};

}  // namespace overfly::app
