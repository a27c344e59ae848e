#include "client/engine/layer_set.hpp"

#include <algorithm>

namespace overfly::engine {
namespace {

/// A window waits this long for the slowest of its first layers, which may hide the others.
constexpr double opening_wait_s = 1;
/// Two layers whose samples differ by less than this are equally fine.
constexpr double fineness_tie = 1.01;

/// From the top down.
std::vector<LayerState> stacked(std::vector<LayerState> layers, const Stacking& stacking) {
    std::vector<LayerState> order;
    for (const LayerChoice& choice : stacking.layers) {
        const auto layer = std::ranges::find(layers, choice.id,
                                             [](const LayerState& each) { return each.choice.id; });
        if (layer == layers.end()) continue;
        layer->choice = choice;
        if (!stacking.is_ordered || !layer->manifest) continue;
        order.push_back(std::move(*layer));
        layers.erase(layer);
    }
    for (LayerState& layer : layers) {
        const auto below = std::ranges::find_if(order, [&](const LayerState& other) {
            return layer.manifest && (!other.manifest ||
                                      layer.finest_sample_m < other.finest_sample_m * fineness_tie);
        });
        order.insert(below, std::move(layer));
    }
    return order;
}

void add_to(Arrivals& sum, const LayerState& layer) {
    sum.heights_revision += layer.heights_revision;
    sum.has_first_picture |= layer.has_first_picture;
    for (const int kind : {0, 1}) {
        sum.chunk_bytes[kind] += layer.chunk_bytes[kind];
        sum.outstanding_bytes[kind] += layer.outstanding_bytes[kind];
        sum.held_bytes[kind] += layer.held_bytes[kind];
    }
    sum.header_bytes += layer.header_bytes;
    sum.ram_bytes += layer.ram_bytes;
    sum.bytes_per_s = std::max(sum.bytes_per_s, layer.bytes_per_s);
    sum.round_trip_s = std::max(sum.round_trip_s, layer.round_trip_s);
    sum.link.bytes_received += layer.link.bytes_received;
    sum.link.token_in_the_clear |= layer.link.token_in_the_clear;
    if (sum.link.cache_failure.empty()) sum.link.cache_failure = layer.link.cache_failure;
}

}  // namespace

void LayerSet::add(LayerId id, link::Source source, std::function<void()> wake, bool alone) {
    streams_.emplace_back(id, std::move(source), std::move(wake), alone);
}

void LayerSet::remove(LayerId id) {
    streams_.remove_if([&](const LayerStream& stream) { return stream.id() == id; });
}

LayerStream* LayerSet::find(LayerId id) {
    const auto found = std::ranges::find(streams_, id, &LayerStream::id);
    return found == streams_.end() ? nullptr : &*found;
}

double LayerSet::poll(const link::Shaping& shaping) {
    is_capped_ = shaping.bytes_per_s > 0;
    link::Shaping share = shaping;
    share.bytes_per_s /= static_cast<double>(std::max<std::ptrdiff_t>(
        std::ranges::count_if(
            streams_,
            [](LayerStream& stream) { return stream.download() && !stream.download()->idle(); }),
        1));
    const auto count_all_bytes = [&] {
        std::uint64_t bytes = 0;
        for (LayerStream& stream : streams_) bytes += stream.link().status().bytes_received;
        for (LayerStream& stream : streams_)
            stream.link().count_other_bytes(bytes - stream.link().status().bytes_received);
    };
    double sleep_s = HUGE_VAL;
    // Under a budget they open one by one, each knowing what is left.
    bool may_open = true;
    for (LayerStream& stream : streams_) {
        if (stream.is_opening() && !may_open) continue;
        if (in_lockstep()) count_all_bytes();
        stream.link().shape(share);
        stream.poll();
        may_open &= !(in_lockstep() && stream.is_opening() && !stream.link().status().away);
        if (stream.is_opening() && stream.age_s() < opening_wait_s)
            sleep_s = std::min(sleep_s, opening_wait_s - stream.age_s());
        if (stream.is_opening() || stream.download())
            sleep_s = std::min(sleep_s, stream.link().next_poll_s());
    }
    count_all_bytes();
    refuse_other_worlds();
    return sleep_s;
}

void LayerSet::refuse_other_worlds() {
    const LayerState* first = nullptr;
    for (LayerStream& stream : streams_) {
        const LayerState& layer = stream.state();
        if (!layer.manifest) continue;
        if (!first) first = &layer;
        const bool is_flat = layer.manifest->grid.pipeline.empty();
        if (is_flat == first->manifest->grid.pipeline.empty()) continue;
        stream.refuse(Error(
            "{} has no coordinate system and {} has one, so they cannot be layers of one ground. "
            "Bake the first with --crs, or open them one at a time",
            (is_flat ? layer : *first).label, (is_flat ? *first : layer).label));
    }
}

void LayerSet::describe(const Stacking& stacking, bool patient, State& state) {
    const bool waits = !common_ && std::ranges::any_of(streams_, [&](const LayerStream& stream) {
        return stream.is_opening() && (patient || stream.age_s() < opening_wait_s);
    });
    while (!waits && !place(stacking)) {
    }
    std::vector<LayerState> layers;
    for (LayerStream& stream : streams_) layers.push_back(stream.state());
    state.layers = stacked(std::move(layers), stacking);
    Arrivals& sum = state;
    sum = {.view_complete = state.view_complete};
    state.front = nullptr;
    if (state.layers.empty()) return;

    const auto drawn = std::ranges::find_if(state.layers, &LayerState::is_drawn);
    const LayerState& front = drawn == state.layers.end() ? state.layers.front() : *drawn;
    const auto connected = std::ranges::find_if(
        state.layers, [](const LayerState& layer) { return layer.link.connected; });
    sum.link = (connected == state.layers.end() ? front : *connected).link;
    sum.link.bytes_received = 0;
    for (const LayerState& layer : state.layers) add_to(sum, layer);
    sum.name = front.name;
    sum.tiles = front.tiles;
    sum.sites = front.sites;
    sum.balance = front.balance;
    sum.calibration_failure = front.calibration_failure;
    state.front = front.manifest;
    for (dataset::SiteEntry& entry : sum.sites) {
        const double offset_m = front.manifest->heights ? front.choice.offset_m : 0;
        entry.low_m += offset_m;
        entry.high_m += offset_m;
    }
    if (std::ranges::all_of(state.layers,
                            [](const LayerState& layer) { return layer.failure.has_value(); }))
        sum.failure = front.failure;
    if (state.front) state.manifest = common_;
    if (!state.manifest || !state.manifest->heights || front.manifest->heights) return;
    // Imagery alone is first looked for from above all ground, until the heights there are known.
    const dataset::Pyramid& heights = *state.manifest->heights;
    for (dataset::SiteEntry& entry : sum.sites) {
        if (entry.low_m == 0 && entry.high_m == 0)
            entry.low_m = entry.high_m = heights.offset_m + heights.step_m * heights.range.high;
    }
}

bool LayerSet::place(const Stacking& stacking) {
    Stacking choices = stacking;
    decltype(placed_) wanted;
    LayerStream* latest = nullptr;
    for (LayerStream& stream : streams_) {
        if (!stream.state().manifest) continue;
        wanted.emplace_back(stream.state().manifest, choices.choice(stream.id()).offset_m);
        latest = &stream;
    }
    if (!latest || wanted == placed_) return true;
    std::vector<terrain::SharedManifest> manifests;
    manifests.reserve(wanted.size());
    for (const auto& [manifest, offset_m] : wanted)
        manifests.push_back(terrain::raised(manifest, offset_m));
    try {
        common_ = terrain::common_grid(manifests);
    } catch (const Error& error) {
        latest->refuse(Error("{}: {}", latest->state().label, error.what()));
        return false;
    }
    placed_ = std::move(wanted);
    return true;
}

bool LayerSet::in_lockstep() {
    return !streams_.empty() && streams_.front().link().max_bytes() != UINT64_MAX;
}

bool LayerSet::idle() {
    return std::ranges::all_of(streams_, [](LayerStream& stream) {
        return !stream.download() || stream.download()->idle();
    });
}

bool LayerSet::has_more() {
    return std::ranges::any_of(streams_, [](LayerStream& stream) {
        return stream.download() && stream.download()->has_more();
    });
}

void LayerSet::top_up(stream::Schedule schedule) {
    const bool lockstep = in_lockstep();
    std::vector<std::pair<LayerStream*, Priority>> bids;
    const auto appraise = [&](LayerStream& stream) {
        if (!stream.download()) return;
        if (const auto priority = stream.download()->appraise(stream.demand(), schedule))
            bids.emplace_back(&stream, *priority);
    };
    const auto compete = [&](const LayerStream& a, const LayerStream& b) {
        return lockstep || is_capped_ || a.server() == b.server();
    };
    for (LayerStream& stream : streams_) appraise(stream);
    while (!bids.empty() && (!lockstep || idle())) {
        std::ranges::stable_sort(bids, std::greater{}, &std::pair<LayerStream*, Priority>::second);
        LayerStream& best = *bids.front().first;
        bids.erase(bids.begin());
        const auto is_rival = [&](const auto& bid) { return compete(best, *bid.first); };
        if (best.download()->has_more()) {
            // Its link is full, and what is worth less must not take that one's capacity.
            if (!best.link().status().away) std::erase_if(bids, is_rival);
            continue;
        }
        const auto rival = std::ranges::find_if(bids, is_rival);
        best.download()->ask(rival == bids.end() ? std::nullopt : std::optional(rival->second));
        appraise(best);
    }
}

}  // namespace overfly::engine
