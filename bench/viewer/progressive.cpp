#include "bench/viewer/progressive.hpp"

#include "client/terrain/appraisal.hpp"
#include "common/base/error.hpp"

namespace overfly::bench {

Progressive::Progressive(const std::string& file, stream::Schedule schedule,
                         const terrain::Settings& settings)
    : schedule_(schedule),
      settings_(settings),
      link_({.source = file, .use_cache = false}, [this] { doorbell_.ring(); }) {
    const auto manifest = std::make_shared<dataset::Manifest>(
        dataset::read_manifest(std::get<link::Opened>(next_event()).manifest));
    download_.emplace(link_, manifest, /*max_bytes=*/INT64_MAX);
    builder_.emplace(manifest);
}

link::Event Progressive::next_event() {
    // One request is out at a time, so events come singly.
    for (;; doorbell_.wait()) {
        std::vector<link::Event> events = link_.poll();
        if (events.empty()) continue;
        if (const auto* failed = std::get_if<link::Failed>(&events[0]))
            throw Error("{}", failed->message);
        return std::move(events[0]);
    }
}

void Progressive::aim(const camera::View& view) {
    view_ = view;
    outline_ = nullptr;
}

bool Progressive::step() {
    const stream::TileSet& tiles = download_->store().tiles();
    const std::uint64_t revision = download_->revisions()[static_cast<int>(dataset::Kind::heights)];
    if (!outline_ || outlined_ != revision) {
        outline_ = builder_->outline(*view_, settings_, tiles);
        samples_ = terrain::survey(builder_->site(), *view_, *outline_);
        outlined_ = revision;
    }
    download_->top_up(terrain::appraise({builder_->site(), *view_, settings_, tiles,
                                         *outline_->heights, samples_}),
                      schedule_);
    if (download_->idle()) return false;
    download_->receive(std::get<link::Reply>(next_event()));
    return true;
}

std::shared_ptr<const terrain::Scene> Progressive::scene(const terrain::Settings& settings) {
    return builder_->build(*view_, settings, download_->store().tiles());
}

}  // namespace overfly::bench
