#include "client/stream/codebook_rater.hpp"

#include <algorithm>
#include <cfloat>

#include "common/codebook/wire.hpp"

namespace overfly::stream {
namespace {

using codebook::error_map_part;
using codebook::picture_part;
using codebook::table_part;

constexpr int coarser_level = codebook::level_count - 1;
/// A picture that hardly beats the coarser one is still needed, by its error map and its children.
constexpr float least_gain_share = 0.1F;

dataset::TileKey key_of(const Need& need) {
    return need.key.as(dataset::Kind::codebook);
}

bool never_opens(const AskedSet& asked, const dataset::TileKey& key) {
    const auto entry = asked.find(key);
    return entry != asked.end() && entry->second.never_opens;
}

}  // namespace

CodebookRater::CodebookRater(const Demand& demand, const dataset::Manifest& manifest,
                             const TileSet& tiles, const AskedSet& asked)
    : demand_(demand), states_(demand.needs.size()) {
    if (!manifest.codebooks) return;
    for (const bool corrected : {false, true})
        typical_bytes_[corrected ? 1 : 0] =
            1 + typical_codebook_bytes(*manifest.imagery, tiles, coarser_level, corrected);
    for (const auto& [key, parts] : asked) {
        if (key.kind == dataset::Kind::public_page) asked_pages_.insert(key.x);
    }
    for (int need = 0; need < std::ssize(states_); ++need) {
        const Need& wish = demand.needs[need];
        if (!wish.draws_codebook()) continue;
        State& state = states_[need];
        const Tile* tile = find(tiles, wish.key);
        state = {tile != nullptr, tile ? tile->codebook.get() : nullptr};
        if (const auto entry = asked.find(key_of(wish)); entry != asked.end())
            state.parts = entry->second.codebook_parts;
        for (int level = 0; state.tile && level < codebook::level_count; ++level) {
            const CodebookLevel& held = state.tile->levels[level];
            state.parts |= 1U << table_part | (held.picture ? 1U << picture_part(level) : 0) |
                           (held.errors ? 1U << error_map_part(level) : 0);
        }
        state.unavailable = never_opens(asked, wish.key) || never_opens(asked, key_of(wish)) ||
                            (wish.parent >= 0 && states_[wish.parent].unavailable);
        pictures_pending_ |= !wish.prefetch && !state.unavailable && !has_pictures(need);
    }
}

float CodebookRater::expected_gain(int need) const {
    const Need& wish = demand_.needs[need];
    if (!wish.draws_codebook()) return 0;
    if (wish.parent < 0) return FLT_MAX;
    const CodebookTile* parent = states_[wish.parent].tile;
    const float coarse_error = parent ? parent->table[0].picture.error : 0;
    return (wish.summary.detail_energy[0] * wish.weights[coarser_level] +
            coarse_error * wish.weights[coarser_level + 1]) /
           static_cast<float>(typical_bytes_[0]);
}

bool CodebookRater::has_pictures(int need) const {
    for (; need >= 0; need = demand_.needs[need].parent) {
        for (int level = demand_.needs[need].codebook_level; level <= coarser_level; ++level) {
            if (!states_[need].has(picture_part(level))) return false;
        }
    }
    return true;
}

std::optional<RatedRange> CodebookRater::next_picture(int need, int level) const {
    const Need& wish = demand_.needs[need];
    const State& state = states_[need];
    const codebook::LevelInfo& info = state.tile->table[level];
    std::vector<int> pages;
    for (const auto& [number, texels] : state.tile->levels[level].pages) {
        if (!texels && !asked_pages_.contains(number)) pages.push_back(number);
    }
    const std::uint64_t own_bytes = state.has(picture_part(level)) ? 0 : info.picture.wire_bytes;
    if (pages.empty() && state.has(picture_part(level))) return std::nullopt;

    float slope = FLT_MAX;
    if (wish.parent >= 0 || level < coarser_level) {
        const CodebookTile* coarser = level == 0 ? state.tile : states_[wish.parent].tile;
        const float coarse_error = coarser ? coarser->table[1 - level].picture.error : 0;
        const float before =
            info.detail_energy * wish.weights[level] + coarse_error * wish.weights[level + 1];
        slope =
            std::max(before - info.picture.error * wish.weights[level], least_gain_share * before) /
            static_cast<float>(1 + own_bytes + pages.size() * codebook::page_bytes);
    }
    if (pages.empty()) return RatedRange{{key_of(wish), picture_part(level)}, own_bytes, slope};
    return RatedRange{{dataset::public_page_key(pages[0])}, codebook::max_page_wire_bytes, slope};
}

std::optional<RatedRange> CodebookRater::next_error_map(int need) const {
    const Need& wish = demand_.needs[need];
    const State& state = states_[need];
    std::optional<RatedRange> result;
    float finer_weight = 0;
    for (int level = wish.codebook_level; level <= coarser_level; ++level) {
        // Where a finer level shows, this one does not.
        const float weight = std::max(
            wish.exposed_weights[level] - std::exchange(finer_weight, wish.exposed_weights[level]),
            0.F);
        if (state.has(error_map_part(level)) || !state.tile->levels[level].picture) continue;
        const codebook::LevelInfo& info = state.tile->table[level];
        const float slope = weight * std::max(info.picture.error - info.error_map.error, 0.F) /
                            static_cast<float>(1 + info.error_map.wire_bytes);
        if (slope >= demand_.least_gain_per_byte && (!result || slope > result->gain_per_byte))
            result = {{key_of(wish), error_map_part(level)}, info.error_map.wire_bytes, slope};
    }
    return result;
}

std::optional<RatedRange> CodebookRater::best(int need) const {
    const Need& wish = demand_.needs[need];
    const State& state = states_[need];
    if (!wish.draws_codebook() || !state.has_header) return std::nullopt;
    if (!state.has(table_part))
        return RatedRange{
            {key_of(wish), table_part}, codebook::max_table_bytes, expected_gain(need)};
    if (!state.tile || !has_pictures(wish.parent)) return std::nullopt;
    for (int level = coarser_level; level >= wish.codebook_level; --level) {
        if (const std::optional<RatedRange> candidate = next_picture(need, level)) return candidate;
    }
    return wish.corrected && !pictures_pending_ ? next_error_map(need) : std::nullopt;
}

void CodebookRater::take(int need, const RatedRange& rated_range) {
    if (rated_range.range.key.kind == dataset::Kind::public_page) {
        asked_pages_.insert(rated_range.range.key.x);
    } else {
        states_[need].parts |= 1U << rated_range.range.first;
    }
}

std::uint64_t CodebookRater::outstanding_bytes(int need) const {
    const Need& wish = demand_.needs[need];
    const State& state = states_[need];
    std::uint64_t bytes = 0;
    for (int level = wish.codebook_level; level <= coarser_level && !wish.prefetch; ++level) {
        if (!state.tile) {
            bytes += typical_bytes_[wish.corrected ? 1 : 0] << 2 * (coarser_level - level);
            continue;
        }
        const codebook::LevelInfo& info = state.tile->table[level];
        if (!state.has(picture_part(level))) bytes += info.picture.wire_bytes;
        if (wish.corrected && !state.has(error_map_part(level))) bytes += info.error_map.wire_bytes;
    }
    return bytes;
}

std::uint64_t CodebookRater::asked_bytes(int need) const {
    const State& state = states_[need];
    std::uint64_t bytes = 0;
    for (int level = demand_.needs[need].codebook_level; state.tile && level <= coarser_level;
         ++level) {
        const codebook::LevelInfo& info = state.tile->table[level];
        if (state.has(picture_part(level))) bytes += info.picture.wire_bytes;
        if (state.has(error_map_part(level))) bytes += info.error_map.wire_bytes;
    }
    return bytes;
}

}  // namespace overfly::stream
