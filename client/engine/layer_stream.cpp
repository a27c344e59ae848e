#include "client/engine/layer_stream.hpp"

#include <algorithm>
#include <cfloat>

#include "common/base/clock.hpp"

namespace overfly::engine {
namespace {

constexpr double prefetch_ahead_s = 1.5;

void want_all_layers(stream::Demand& demand) {
    for (stream::Need& need : demand.needs) {
        need.exposed = true;
        for (float& tolerance : need.tolerance) {
            if (std::isfinite(tolerance)) tolerance = 0;
        }
    }
}

/// Of a kind that others hide, only a first picture is fetched, which the layer needs to be drawn.
/// If they hide both, that is for when the camera turns, and only if it `may_turn`.
void leave_out_hidden(stream::Demand& demand, bool may_turn) {
    std::array<bool, 2> shows{};
    for (const stream::Need& need : demand.needs)
        shows[stream::kind_index(need.key.kind)] |= need.exposed;
    const bool shows_any = shows[0] || shows[1];
    if (!shows_any && !may_turn) return demand.needs.clear();
    for (stream::Need& need : demand.needs) {
        if (shows[stream::kind_index(need.key.kind)]) continue;
        need.tolerance = {need.parent < 0 ? FLT_MAX : INFINITY, INFINITY, INFINITY};
        need.codebook_level = codebook::level_count;
        need.prefetch = !shows_any;
    }
}

}  // namespace

LayerStream::LayerStream(LayerId id, link::Source source, std::function<void()> wake, bool alone)
    : server_(source.server),
      link_(std::move(source), std::move(wake)),
      alone_(alone),
      added_at_s_(now_s()) {
    state_.choice.id = id;
    state_.label = link_.label();
}

double LayerStream::age_s() const {
    return now_s() - added_at_s_;
}

void LayerStream::poll() try {
    if (state_.failure) return;
    for (link::Event& event : link_.poll()) {
        if (const auto* failed = std::get_if<link::Failed>(&event))
            throw Error("{}", failed->message);
        if (const auto* opened = std::get_if<link::Opened>(&event)) open(*opened);
        if (auto* reply = std::get_if<link::Reply>(&event)) download_->receive(std::move(*reply));
        if (const auto* dropped = std::get_if<link::Dropped>(&event)) download_->receive(*dropped);
    }
} catch (const std::exception& error) {
    fail(error);
}

void LayerStream::open(const link::Opened& opened) {
    auto manifest = std::make_shared<dataset::Manifest>(dataset::read_manifest(opened.manifest));
    const double finest_m = terrain::finest_sample_m(site_.emplace(manifest));
    static_cast<Arrivals&>(state_) = {
        .name = opened.name, .manifest = manifest, .tiles = std::make_shared<stream::TileSet>()};
    state_.finest_sample_m = finest_m;
    placed_ = {manifest, 1};
    download_.emplace(link_, manifest);
    if (alone_) download_->fetch_roots();
    finder_.reset();
    demand_ = {};
    planned_revisions_ = published_revisions_ = {};
}

void LayerStream::fail(const std::exception& error) {
    if (state_.failure) return;
    // Out of the cache before anyone hears of it, or it would spoil the next visit too.
    if (const auto* damaged = dynamic_cast<const stream::DamagedTile*>(&error)) {
        link_.forget(damaged->key);
        download_.reset();
        state_.has_first_picture = false;
    }
    state_.failure = error.what();
    demand_ = {};
}

void LayerStream::refuse(const Error& error) {
    fail(error);
    download_.reset();
    state_.manifest = nullptr;
}

const LayerState& LayerStream::state() {
    state_.link = link_.status();
    state_.view_complete = download() && download_->view_complete();
    state_.is_awaited = download() && !download_->has_first_picture() && !state_.link.away &&
                        !download_->misses_parts();
    if (!download_) return state_;
    if (std::exchange(published_revisions_, download_->revisions()) != download_->revisions())
        state_.tiles = std::make_shared<stream::TileSet>(download_->store().tiles());
    state_.heights_revision = download_->revisions()[stream::kind_index(dataset::Kind::heights)];
    state_.has_first_picture = download_->has_first_picture();
    state_.chunk_bytes = download_->chunk_bytes();
    state_.outstanding_bytes = download_->outstanding_bytes();
    state_.header_bytes = download_->header_bytes();
    state_.calibration_failure = download_->calibration_failure();
    state_.ram_bytes = download_->store().size_bytes();
    state_.bytes_per_s = download_->pacer().bytes_per_s();
    state_.round_trip_s = download_->pacer().round_trip_s();
    return state_;
}

void LayerStream::follow_sites(bool wanted) {
    if (!download()) return;
    if (wanted) download_->fetch_sites();
    if (!download_->sites() || finder_) return;
    finder_.emplace(terrain::Site(state_.manifest), *download_->sites());
    state_.sites = *download_->sites();
    state_.sites.resize(std::max<std::size_t>(state_.sites.size(), 1));
    state_.sites.front() = finder_->entry();
}

bool LayerStream::refine_first_site(const terrain::LayerStack& stack) {
    const terrain::Layer* layer = stack.find(id());
    if (!finder_ || !layer || !download()) return false;
    finder_->refine(*site_, stack, *layer, download_->store().tiles());
    return std::exchange(state_.sites.front(), finder_->entry()) != finder_->entry();
}

bool LayerStream::has_arrivals() const {
    return download_ && !state_.failure &&
           (planned_revisions_ != download_->revisions() ||
            state_.balance.calibration != download_->calibration());
}

void LayerStream::update_demand(const Goal& goal, const camera::View& view,
                                const terrain::LayerStack& stack, const terrain::LayerSamples* seen,
                                std::size_t store_budget_bytes) {
    if (!download()) return;
    demand_ = {};
    state_.balance = {download_->calibration()};
    if (seen) {
        const terrain::Layer& layer = *stack.find(id());
        const std::pair wanted(layer.manifest, goal.settings.exaggeration);
        if (std::exchange(placed_, wanted) != wanted)
            site_.emplace(terrain::exaggerated(wanted.first, wanted.second));
        estimate(goal, {*site_,
                        view,
                        goal.settings,
                        download_->store().tiles(),
                        {stack, layer, seen->hiding},
                        seen->samples});
        if (!stack.is_single) leave_out_hidden(demand_, goal.settings.view_margin > 0);
    }
    state_.held_bytes = held_bytes(demand_, download_->store().tiles());
    download_->redirect(demand_, whole_tiles(goal), store_budget_bytes);
    planned_revisions_ = download_->revisions();
}

std::vector<dataset::TileKey> LayerStream::whole_tiles(const Goal& goal) {
    std::vector<dataset::TileKey> all;
    state_.heights.clear();
    const stream::TileSet& tiles = download_->store().tiles();
    for (const std::shared_ptr<const HeightArea>& area : goal.height_areas) {
        if (area->layer != id() || !state_.manifest->heights) continue;
        const std::vector<dataset::TileKey> keys =
            tiles_within(*area, *state_.manifest->heights, tiles);
        const auto done = std::ranges::count_if(
            keys, [&](const dataset::TileKey& key) { return is_whole(stream::find(tiles, key)); });
        state_.heights.push_back({area, static_cast<int>(done), static_cast<int>(keys.size())});
        all.insert(all.end(), keys.begin(), keys.end());
    }
    return all;
}

void LayerStream::estimate(const Goal& goal, const terrain::ViewContext& context) {
    state_.balance = balance_of(download_->calibration(), goal.balance_settings, context);
    demand_ = estimate_demand_with(state_.balance, context);
    if (goal.compared && goal.compared->textures != goal.settings.textures)
        terrain::add_textures(demand_, context, goal.compared->textures);
    if (goal.settings.textures != terrain::Textures::jpeg2000 && download_->lacks_codebook_roots())
        terrain::add_textures(demand_, context, terrain::Textures::jpeg2000);
    if (goal.all_layers) want_all_layers(demand_);
    if (goal.velocity == glm::dvec3(0)) return;
    const camera::View& view = context.view;
    camera::Pose ahead = view.pose();
    ahead.place = view.world().place(view.eye() + goal.velocity * prefetch_ahead_s);
    terrain::add_prefetching(demand_, context, {view.world(), ahead, view.lens()});
}

}  // namespace overfly::engine
