#include "client/app/start_screen.hpp"

#include "client/app/window.hpp"
#include "client/desktop/address.hpp"
#include "client/desktop/catalogue.hpp"
#include "client/ui/start_screen.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"
#include "common/platform/user_folders.hpp"

namespace overfly::app {
namespace {

/// Up the valley, over the town and the lake.
constexpr camera::Pose sample_view{{9.5655, 46.7062, 1900}, 0, -7};

/// As it is typed, where the scheme may be left out. Throws Error.
desktop::Address typed_address(const std::string& typed) {
    const std::string text = trimmed(typed);
    const auto address =
        desktop::parse_address(text.find("://") == std::string::npos ? "overfly://" + text : text);
    if (!address) throw Error("write the server as HOST, HOST:PORT or overflys://HOST");
    return *address;
}

bool is_exposed(const std::string& typed) try {
    const desktop::Address address = typed_address(typed);
    return !address.tls && !address.endpoint.is_loopback();
} catch (const Error&) {
    return false;
}

}  // namespace

bool StartScreen::update() {
    if (!waits() || catalogue_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
        return false;
    try {
        server_.catalogue = catalogue_.get();
    } catch (const std::exception& error) {
        server_.failure = error.what();
    }
    return true;
}

void StartScreen::browse() {
    std::error_code error;
    if (!browser_)
        browser_.emplace(std::filesystem::current_path(error), platform::home_folder(), kind_of);
    browser_->refresh();
    dialog_ = Dialog::files;
}

void StartScreen::ask_for_server() {
    dialog_ = Dialog::server;
    for (const RecentPlaces::Place& place : recent_.all()) {
        for (const navigation::LayerOrigin& layer : place.destination.scene.layers) {
            if (server_.address.empty()) server_.address = desktop::origin_of(layer.dataset);
        }
    }
}

std::optional<Destination> StartScreen::lay_out(bool is_over_terrain) {
    if (dialog_ == Dialog::files) return lay_out_files(is_over_terrain);
    return dialog_ == Dialog::server ? lay_out_server() : lay_out_start();
}

std::optional<Destination> StartScreen::lay_out_start() {
    using Action = ui::StartChoice::Action;
    std::vector<ui::RecentEntry> entries;
    const std::string home = platform::home_folder() / "";
    for (const auto& [title, destination] : recent_.all()) {
        std::string where = destination.where();
        if (home.size() > 1 && where.starts_with(home)) where.replace(0, home.size(), "~/");
        entries.push_back({title, where});
    }
    const ui::StartChoice choice = ui::lay_out_start_screen(entries);
    if (choice.action == Action::browse) browse();
    if (choice.action == Action::connect) ask_for_server();
    if (choice.action == Action::sample)
        return Destination{{.layers = {{.sample = true}}, .pose = sample_view}};
    if (choice.action == Action::resume) return recent_.all()[choice.index].destination;
    if (choice.action == Action::forget)
        recent_.forget(Destination(recent_.all()[choice.index].destination));
    return std::nullopt;
}

std::optional<Destination> StartScreen::lay_out_files(bool is_over_terrain) try {
    const std::optional<std::vector<std::string>> chosen = browser_->lay_out();
    if (!chosen) return std::nullopt;
    Destination destination = destination_of(*chosen, is_over_terrain);
    // It stays behind a dataset that is being opened, in case that fails.
    if (destination.empty()) close();
    return chosen->empty() ? std::nullopt : std::optional(destination);
} catch (const Error& error) {
    browser_->complain(error.what());
    return std::nullopt;
}

std::optional<Destination> StartScreen::lay_out_server() {
    using Action = ui::ServerDialog::Choice::Action;
    const auto [action, index] = server_.lay_out(waits(), is_exposed(server_.address));
    if (action == Action::back) {
        close();
        catalogue_ = {};
        fetcher_.request_stop();
    }
    if (action == Action::connect) return connect();
    if (action != Action::pick) return std::nullopt;
    desktop::Address address = *desktop::parse_address(origin_);
    address.name = (*server_.catalogue)[index].name;
    return Destination::of({to_string(address)});
}

std::optional<Destination> StartScreen::connect() try {
    server_.catalogue.reset();
    server_.failure.clear();
    const desktop::Address address = typed_address(server_.address);
    origin_ = address.origin();
    tokens_.set(origin_, std::exchange(server_.token, ""));
    if (!address.name.empty() || link_.offline) return Destination::of({to_string(address)});

    desktop::SourceOptions options = link_;
    options.source = origin_;
    options.token = tokens_.of(origin_);
    std::packaged_task task(
        [options](const std::stop_token& stop) { return desktop::fetch_catalogue(options, stop); });
    catalogue_ = task.get_future();
    fetcher_ = std::jthread([task = std::move(task)](const std::stop_token& stop) mutable {
        task(stop);
        Window::wake();
    });
    return std::nullopt;
} catch (const Error& error) {
    server_.failure = error.what();
    return std::nullopt;
}

}  // namespace overfly::app
