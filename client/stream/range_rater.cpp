#include "client/stream/range_rater.hpp"

#include <algorithm>
#include <cfloat>

namespace overfly::stream {
namespace {

using dataset::band_count;

constexpr float framing_bytes = 3;

/// The share of a band's energy that its first bytes remove, for each byte. Theory gives
/// 16·ln 2 / coefficients for Gaussian ones; real ground has heavy tails, and gives several times
/// that.
constexpr std::array<float, band_count> first_slope{11.F * 8 / 16384, 11.F * 4 / 49152,
                                                    11.F * 4 / 196608};
/// About how much is fetched from a new tile at that slope, against which its header is weighed.
constexpr float first_range_bytes = 600;
/// A header is worth more than its tile's first chunks: it may also spare the parent's.
constexpr float header_bonus = 1.2F;
/// A parent's chunks serve a child's ground only until the child's own arrive.
constexpr float passing_worth = 0.5F;
/// Band 0's coefficients are so far apart that its ramps reach about this many times as far.
constexpr float low_ramp_reach = 2;
/// A neighbour's mask would mostly be lifted soon anyway.
constexpr float unmasking_worth = 0.5F;
/// What a tile is taken to hold before its header says.
constexpr std::uint64_t guessed_band_bytes = 10'000;

/// Band 0 holds every level from the third on, and the coarser ones show more.
float weight_of(const std::array<float, weighed_levels>& weights, int band) {
    if (band > 0) return weights[level_of_band(band)];
    return 0.55F * weights[2] + 0.3F * weights[3] + 0.15F * weights[4];
}

}  // namespace

RangeRater::RangeRater(const Demand& demand, const dataset::Manifest& manifest,
                       const TileSet& tiles, const AskedSet& asked)
    : demand_(demand),
      manifest_(manifest),
      states_(demand.needs.size()),
      codebooks_(demand, manifest, tiles, asked) {
    const int count = static_cast<int>(states_.size());

    for (int need = 0; need < count; ++need) {
        const dataset::TileKey& key = demand.needs[need].key;
        State& state = states_[need];
        state.tile = find(tiles, key);
        if (const auto entry = asked.find(key); entry != asked.end()) state.asked = entry->second;
        for (int band = 0; state.tile && band < band_count; ++band) {
            state.asked.layers[band] = std::max(state.asked.layers[band], state.tile->layers(band));
        }
        state.weights = demand.needs[need].exposed_weights;

        inherit(need);
    }
    if (demand.mask_loss > 0) find_neighbours();
    for (int need = count - 1; need >= 0; --need) pass_weight_to_parent(need);
}

void RangeRater::find_neighbours() {
    std::unordered_map<dataset::TileKey, int, dataset::TileKeyHash> in_view(states_.size());
    for (int need = 0; need < std::ssize(states_); ++need) {
        const Need& wish = demand_.needs[need];
        if (!wish.prefetch && !wish.draws_codebook()) in_view.emplace(wish.key, need);
    }
    for (int need = 0; need < std::ssize(states_); ++need) {
        int side = 0;
        for (const auto& [dx, dy] : {std::pair{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
            const auto entry = in_view.find(demand_.needs[need].key.moved(dx, dy));
            states_[need].neighbours[side++] = entry == in_view.end() ? -1 : entry->second;
        }
    }
}

float RangeRater::error(int need, int band) const {
    const State& state = states_[need];
    if (band == 0 && !state.owns_low) return state.inherited_error;
    const int layers = demand_.needs[need].draws(band) ? state.asked.layers[band] : 0;
    return band_error(*state.tile->header, state.tile->wavelet, band, layers);
}

void RangeRater::inherit(int need) {
    const Need& wish = demand_.needs[need];
    State& state = states_[need];
    if (wish.parent < 0) {
        state.owns_low = true;
        return;
    }
    state.inherited_error = rounding_error;
    if (const Tile* parent = states_[wish.parent].tile) {
        state.parent_factor = error_factor_at(*parent->header, wish.key.index_in_parent());
        for (int band = 0; band < band_count; ++band)
            state.inherited_error += state.parent_factor * error(wish.parent, band);
    }
    state.owns_low = state.tile && wish.draws(0) &&
                     prefers_own_low(*state.tile, state.asked.layers[0], state.inherited_error);
}

bool RangeRater::awaits_header(int need) const {
    const State& state = states_[need];
    return !state.tile && state.asked.header && !state.asked.never_opens &&
           demand_.needs[need].draws(0);
}

float RangeRater::masked_share(int need) const {
    int sides = demand_.needs[need].sides_on_coarser_ground;
    for (const int other : states_[need].neighbours)
        sides += other >= 0 && !states_[other].owns_low ? 1 : 0;
    return static_cast<float>(sides) * low_ramp_reach * demand_.mask_loss;
}

void RangeRater::pass_weight_to_parent(int need) {
    const int parent = demand_.needs[need].parent;
    State& state = states_[need];
    if (parent < 0 || awaits_header(need)) return;
    const float share = state.owns_low ? masked_share(need) : passing_worth;
    for (int level = 0; level < weighed_levels; ++level) {
        states_[parent].weights[level] +=
            share * state.parent_factor *
            state.weights[std::min(level + dataset::levels_per_tier, weighed_levels - 1)];
    }
    for (int band = 0; band < band_count && states_[parent].tile && !state.owns_low; ++band) {
        state.inherited_cost += state.parent_factor * error(parent, band) *
                                state.weights[level_of_band(band) + dataset::levels_per_tier];
    }
}

int RangeRater::wanted_layers(int need, int band) const {
    const Tile& tile = *states_[need].tile;
    const std::vector<dataset::ChunkInfo>& table = tile.header->chunks[band];
    const float tolerance = demand_.needs[need].tolerance[band];
    int layers = static_cast<int>(table.size());
    for (float left = 0; layers > 0; --layers) {
        left += table[layers - 1].error_removed;
        if (left > tolerance) break;
    }
    // Even a band 0 with nothing to gain says what the tile's one colour is.
    return band == 0 && std::isfinite(tolerance) ? std::max(layers, 1) : layers;
}

int RangeRater::shown_layers(int need, int band) const {
    const State& state = states_[need];
    const bool shown =
        state.tile && demand_.needs[need].draws(band) && (band > 0 || state.owns_low);
    return shown ? state.asked.layers[band] : 0;
}

float RangeRater::mask_retention(int need, int band) const {
    float retention = 1;
    for (const int other : states_[need].neighbours) {
        if (other >= 0 && shown_layers(other, band) <= shown_layers(need, band))
            retention -= demand_.mask_loss;
    }
    return std::max(retention, 0.1F);
}

float RangeRater::unmasked_gain(int need, int band, int layers) const {
    const int before = shown_layers(need, band);
    float gain = 0;
    for (const int other : states_[need].neighbours) {
        if (other < 0 || shown_layers(other, band) <= before) continue;
        const State& ahead = states_[other];
        const auto error_at_border = [&](int mine) {
            const float error = band_error(*ahead.tile->header, ahead.tile->wavelet, band,
                                           std::min(mine, shown_layers(other, band)));
            if (band == 0) return std::min(error, ahead.inherited_error);
            const Tile& own = *states_[need].tile;
            return std::clamp(
                likeness * own.data_share * band_error(*own.header, own.wavelet, band, mine),
                this->error(other, band), std::max(error, this->error(other, band)));
        };
        gain +=
            weight_of(ahead.weights, band) * (error_at_border(before) - error_at_border(layers));
    }
    return gain * demand_.mask_loss * (band == 0 ? low_ramp_reach : 1) * unmasking_worth;
}

std::optional<RatedRange> RangeRater::rate_header(int need) const {
    const Need& wish = demand_.needs[need];
    const State& state = states_[need];
    if (state.asked.header) return std::nullopt;
    float slope = wish.draws(0) ? state.inherited_cost * first_slope[0] / 4 : 0;
    for (int band = 1; band < band_count; ++band) {
        if (!wish.draws(band)) continue;
        slope = std::max(slope, wish.summary.detail_energy[band - 1] * first_slope[band] *
                                    wish.weights[level_of_band(band)]);
    }
    const auto bytes = static_cast<float>(wish.summary.header_bytes);
    const float unmasked = wish.draws(0) ? unmasked_gain(need, 0, dataset::max_layers) / 2 : 0;
    slope = header_bonus * (slope * first_range_bytes + unmasked) / (first_range_bytes + bytes);
    slope = std::max(slope, codebooks_.expected_gain(need));
    return RatedRange{
        {wish.key, 0, 1}, wish.summary.header_bytes, wish.parent < 0 ? FLT_MAX : slope};
}

std::optional<RatedRange> RangeRater::best(int need, int band, std::uint64_t max_bytes) const {
    const Need& wish = demand_.needs[need];
    const State& state = states_[need];
    if (band != codebook_band && (band == header_band) != (state.tile == nullptr))
        return std::nullopt;
    std::optional<RatedRange> result;
    if (band == header_band || band == codebook_band) {
        result = band == header_band ? rate_header(need) : codebooks_.best(need);
        if (!result || result->bytes > max_bytes) return std::nullopt;
        // What lies below a tile may be worth more than the tile says, and a codebook's picture
        // holds up all that are finer.
        const bool leads_on = wish.key.tier > 0 || wish.draws_codebook();
        if (!leads_on && !is_worth(result->gain_per_byte)) return std::nullopt;
        result->prefetch = wish.prefetch;
        return result;
    }
    const int have = state.asked.layers[band];
    int wanted = wanted_layers(need, band);
    // A cancelled request can leave a gap below chunks that did arrive.
    for (int layer = have; layer < wanted; ++layer) {
        if (state.tile->chunks[band][layer]) wanted = layer;
    }
    if (have >= wanted || state.asked.unavailable[band] || wish.children_unknown)
        return std::nullopt;

    const std::vector<dataset::ChunkInfo>& table = state.tile->header->chunks[band];
    const float weight = weight_of(state.weights, band);
    const bool shows_parent = band == 0 && !state.owns_low;
    float left = band_error(*state.tile->header, state.tile->wavelet, band, have);
    const float cost_now = shows_parent ? state.inherited_cost : left * weight;
    const float retention = mask_retention(need, band);
    std::uint64_t bytes = 0;
    for (int layers = have + 1; layers <= wanted; ++layers) {
        bytes += table[layers - 1].bytes;
        left -= table[layers - 1].error_removed;
        if (bytes > max_bytes) break;
        const bool last = layers == wanted;
        if (!last &&
            (table[layers - 1].error_removed == 0 ||
             (shows_parent && !prefers_own_low(*state.tile, layers, state.inherited_error)))) {
            continue;
        }
        const float slope =
            (std::max(cost_now - left * weight, 0.F) * retention +
             unmasked_gain(need, band, layers)) /
            (static_cast<float>(bytes) + framing_bytes * static_cast<float>(layers - have));
        if (result && slope <= result->gain_per_byte) continue;
        const int first =
            dataset::chunk_part(band, have, manifest_.pyramid(wish.key.kind)->layer_count);
        result = RatedRange{{wish.key, first, layers - have}, bytes, slope, wish.prefetch};
    }
    if (!result) return std::nullopt;

    const bool first_picture = wish.parent < 0 && band == 0 && have == 0;
    if (!wish.exposed && !first_picture && result->gain_per_byte == 0) return std::nullopt;
    if (first_picture) result->gain_per_byte = FLT_MAX;
    if (!is_worth(result->gain_per_byte)) return std::nullopt;
    return result;
}

void RangeRater::take(int need, int band, const RatedRange& rated_range) {
    State& state = states_[need];
    if (band == codebook_band) return codebooks_.take(need, rated_range);
    if (band == header_band) {
        state.asked.header = true;
        if (awaits_header(need)) take_weight_from_ancestors(need);
        return codebooks_.expect_header(need);
    }
    state.asked.layers[band] += rated_range.range.count;
    if (band != 0 || state.owns_low) return;

    state.owns_low = true;
    take_weight_from_ancestors(need);
}

void RangeRater::take_weight_from_ancestors(int need) {
    const State& state = states_[need];
    std::array<float, weighed_levels> freed = state.weights;
    float factor = passing_worth * state.parent_factor;
    for (int at = demand_.needs[need].parent; at >= 0; at = demand_.needs[at].parent) {
        for (int level = 0; level < weighed_levels; ++level) {
            freed[level] =
                factor * freed[std::min(level + dataset::levels_per_tier, weighed_levels - 1)];
            states_[at].weights[level] = std::max(states_[at].weights[level] - freed[level], 0.F);
        }
        if (states_[at].owns_low) break;
        factor = passing_worth * states_[at].parent_factor;
    }
}

std::vector<int> RangeRater::codebooks_opened(int need, int band) const {
    if (band == header_band) return {need};
    std::vector<int> children;
    for (int other = need + 1; band == codebook_band && other < std::ssize(states_); ++other) {
        if (demand_.needs[other].parent == need) children.push_back(other);
    }
    return children;
}

std::uint64_t RangeRater::outstanding_bytes(int need) const {
    const Need& wish = demand_.needs[need];
    const State& state = states_[need];
    std::uint64_t bytes = codebooks_.outstanding_bytes(need);
    const bool will_open = !state.tile && (demand_.least_gain_per_byte == 0 || state.asked.header ||
                                           best(need, header_band));
    for (int band = 0; band < band_count && wish.exposed && !wish.prefetch; ++band) {
        if (!state.tile) {
            bytes += wish.draws(band) && will_open ? guessed_band_bytes : 0;
            continue;
        }
        const int wanted = wanted_layers(need, band);
        for (int layer = state.asked.layers[band]; layer < wanted; ++layer) {
            const dataset::ChunkInfo& chunk = state.tile->header->chunks[band][layer];
            const float gain = chunk.error_removed * weight_of(state.weights, band);
            if (is_worth(gain / (static_cast<float>(chunk.bytes) + framing_bytes)))
                bytes += chunk.bytes;
        }
    }
    return bytes;
}

Spent RangeRater::asked_bytes() const {
    Spent bytes{};
    for (int need = 0; need < std::ssize(states_); ++need) {
        const Need& wish = demand_.needs[need];
        const State& state = states_[need];
        if (wish.prefetch || !state.tile) continue;
        std::uint64_t& sum = bytes[kind_index(wish.key.kind)];
        sum += codebooks_.asked_bytes(need);
        for (int band = 0; band < band_count; ++band) {
            for (int layer = wish.draws(band) ? state.asked.layers[band] : 0; layer-- > 0;)
                sum += state.tile->header->chunks[band][layer].bytes;
        }
    }
    return bytes;
}

}  // namespace overfly::stream
