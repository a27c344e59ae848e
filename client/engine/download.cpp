#include "client/engine/download.hpp"

#include <algorithm>
#include <cfloat>
#include <unordered_set>
#include <utility>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/multiplexing/stored_form.hpp"

namespace overfly::engine {
namespace {

using dataset::Kind;

/// Each root's header is asked for together with this many layers of band 0, to save a round trip.
constexpr int first_layers = 2;
constexpr std::uint64_t guessed_first_bytes = 1000;
constexpr std::uint64_t least_step_bytes = 1000;
constexpr std::uint64_t step_share = 16;
/// A calibration is fetched only if the budget is at least this many times its size.
constexpr std::uint64_t calibration_share = 100;
/// Four varints and three numbers for each site, and their count.
constexpr std::uint64_t longest_site_list_bytes = dataset::max_sites * (4 * 4 + 3 * 8) + 1;

constexpr std::uint64_t most_whole_bytes = 500'000;
constexpr std::size_t most_whole_ranges = 200;
/// A request goes on while its parts gain this share of what another layer's would, so that two
/// layers do not take turns in requests of one part each.
constexpr float rival_share = 0.7F;

Priority priority_of(const stream::RatedRange& range) {
    return {!range.prefetch, range.gain_per_byte};
}

bool is_codebook_data(const dataset::TileKey& key) {
    return key.kind == Kind::codebook || key.kind == Kind::public_page;
}

struct Parts {
    dataset::TileKey key;
    unsigned codebook_parts = 0;  ///< None for a tile of a pyramid, where every part counts.
};

/// The tiles that a need draws from, as far as they are known.
std::vector<Parts> parts_of(const stream::Need& need, const stream::Tile* tile) {
    if (!need.draws_codebook()) return {{need.key}};
    std::vector<Parts> all{{need.key.as(Kind::codebook), 1U << codebook::table_part}};
    if (!tile) all.push_back({need.key});
    for (int level = need.codebook_level; tile && tile->codebook && level < codebook::level_count;
         ++level) {
        all[0].codebook_parts |= 1U << codebook::picture_part(level) |
                                 (need.corrected ? 1U << codebook::error_map_part(level) : 0);
        for (const int page : tile->codebook->table[level].pages)
            all.push_back({dataset::public_page_key(page), 1});
    }
    return all;
}

bool is_unavailable(const Parts& parts, const stream::AskedSet& unavailable) {
    const auto entry = unavailable.find(parts.key);
    return entry != unavailable.end() &&
           (parts.codebook_parts == 0 ||
            (entry->second.codebook_parts & parts.codebook_parts) != 0);
}

}  // namespace

Download::Download(link::Link& link, std::shared_ptr<const dataset::Manifest> manifest)
    : link_(link), manifest_(std::move(manifest)), store_(manifest_) {}

void Download::fetch_roots() {
    if (in_lockstep()) return;
    for (const Kind kind : {Kind::heights, Kind::imagery}) {
        const std::optional<dataset::Pyramid>& pyramid = manifest_->pyramid(kind);
        for (std::size_t i = 0; pyramid && i < pyramid->roots.size(); ++i) {
            const int parts = 1 + std::min(first_layers, pyramid->layer_count);
            send({{{pyramid->roots[i].key, 0, parts}, guessed_first_bytes}});
        }
    }
}

void Download::receive(link::Reply reply) {
    if (reply.id == calibration_request_) return take_calibration(reply.parts[0]);
    if (reply.id == sites_request_) return take_sites(reply.parts[0]);
    const auto request = requests_.extract(reply.id);
    if (!request) return;
    std::uint64_t bytes = 0;
    auto part = reply.parts.begin();
    for (const stream::RatedRange& rated_range : request.mapped().rated_ranges) {
        const link::PartRange& range = rated_range.range;
        const int kind = stream::kind_index(range.key.kind);
        for (int index = range.first; index < range.first + range.count; ++index, ++part) {
            bytes += part->size();
            (index == 0 && range.key.kind != Kind::public_page ? header_bytes_
                                                               : chunk_bytes_[kind]) +=
                part->size();
            store_.add(range.key, index, std::move(*part));
        }
        ++revisions_[kind];
    }
    if (reply.from_cache) return pacer_.forget(reply.id);
    pacer_.delivered(reply.id, bytes, now_s());
}

void Download::receive(const link::Dropped& dropped) {
    if (dropped.id == calibration_request_) {
        calibration_request_.reset();
        if (dropped.unavailable) calibration_failure_ = "no calibration: " + dropped.reason;
    }
    if (dropped.id == sites_request_) {
        sites_request_.reset();
        sites_.emplace();
    }
    const auto request = requests_.extract(dropped.id);
    if (!request) return;
    pacer_.forget(dropped.id);
    for (const stream::RatedRange& rated_range : request.mapped().rated_ranges) {
        const link::PartRange& range = rated_range.range;
        spent_[stream::kind_index(range.key.kind)] -= rated_range.bytes;
        if (!dropped.unavailable) continue;
        ++revisions_[stream::kind_index(range.key.kind)];
        if (request.mapped().cache_only && !cache_only_) continue;
        // To learn which part is missing, each is asked for again by itself.
        if (request.mapped().rated_ranges.size() > 1 || range.count > 1) {
            for (int i = 0; i < range.count; ++i)
                send({{{range.key, range.first + i, 1}, 0, 0, rated_range.prefetch}});
        } else if (range.first == 0 || is_codebook_data(range.key)) {
            mark(range, unavailable_);
            unavailable_[range.key].never_opens |= range.first == 0;
        } else {
            const int layer_count = manifest_->pyramid(range.key.kind)->layer_count;
            unavailable_[range.key].unavailable[(range.first - 1) / layer_count] = true;
        }
    }
}

void Download::use_cache_only(bool on) {
    if (std::exchange(cache_only_, on) == on) return;
    if (on) {
        for (auto& [id, request] : requests_) {
            if (!std::exchange(request.cancelled, true)) link_.cancel(id);
        }
    } else {
        unavailable_.clear();
    }
    for (std::uint64_t& revision : revisions_) ++revision;
}

void Download::redirect(const stream::Demand& demand, std::vector<dataset::TileKey> whole,
                        std::size_t ram_budget_bytes) {
    std::unordered_set<dataset::TileKey, dataset::TileKeyHash> needed;
    store_.begin_round();
    misses_parts_ = false;
    for (const stream::Need& need : demand.needs) {
        for (const Parts& parts : parts_of(need, find(store_.tiles(), need.key))) {
            misses_parts_ |= !need.prefetch && is_unavailable(parts, unavailable_);
            needed.insert(parts.key);
        }
        store_.touch(need.key);
    }
    whole_ = std::move(whole);
    for (const dataset::TileKey& key : whole_) {
        needed.insert(key);
        store_.touch(key);
    }
    if (store_.evict_to(ram_budget_bytes)) {
        for (std::uint64_t& revision : revisions_) ++revision;
    }
    for (auto& [id, request] : requests_) {
        const bool useful =
            std::ranges::any_of(request.rated_ranges, [&](const stream::RatedRange& rated_range) {
                return needed.contains(rated_range.range.key);
            });
        if (useful || request.cancelled) continue;
        link_.cancel(id);
        request.cancelled = true;
    }
}

std::optional<Priority> Download::appraise(const stream::Demand& demand,
                                           stream::Schedule schedule) {
    const stream::ByteLimits allowed = limits();
    has_more_ = allowed.wanted_bytes == 0;
    if (has_more_ && !view_complete_) return last_priority_;
    stream::AskedSet asked = unavailable_;
    for (const auto& [id, request] : requests_) {
        for (const stream::RatedRange& rated_range : request.rated_ranges)
            mark(rated_range.range, asked);
    }
    stream::Choice choice =
        stream::choose(demand, *manifest_, store_.tiles(), asked, allowed, schedule, spent_);
    outstanding_bytes_ = choice.outstanding_bytes;
    view_complete_ = !choice.view_wants_more && !misses_parts_ &&
                     std::ranges::all_of(requests_, [](const auto& entry) {
                         return entry.second.rated_ranges[0].prefetch;
                     });
    chosen_ = std::move(choice.rated_ranges);
    if (!choice.view_wants_more) {
        if (auto whole = choose_whole(asked, allowed); !whole.empty()) chosen_ = std::move(whole);
    }
    last_priority_.reset();
    if (chosen_.empty()) return std::nullopt;
    return priority_of(chosen_.front());
}

std::vector<stream::RatedRange> Download::choose_whole(stream::AskedSet& asked,
                                                       const stream::ByteLimits& allowed) const {
    std::vector<stream::RatedRange> chosen;
    std::uint64_t bytes = 0;
    std::size_t parts = 0;
    // Returns whether there is room for more.
    const auto take = [&](const link::PartRange& range, std::uint64_t range_bytes) {
        if (bytes >= std::min(allowed.wanted_bytes, most_whole_bytes) ||
            chosen.size() == most_whole_ranges ||
            link::reply_bytes_bound(parts + range.count, bytes + range_bytes) >
                allowed.budget_bytes) {
            return false;
        }
        chosen.push_back({range, range_bytes, FLT_MAX, /*prefetch=*/true});
        mark(range, asked);
        bytes += range_bytes;
        parts += range.count;
        return true;
    };
    for (const dataset::TileKey& key : whole_) {
        const stream::Tile* tile = find(store_.tiles(), key);
        if (!tile && !asked[key].header && !take({key}, header_bytes_of(key))) return chosen;
        for (int band = 0; tile && band < dataset::band_count; ++band) {
            const int layer_count = manifest_->heights->layer_count;
            for (int layer = asked[key].layers[band]; layer < layer_count; ++layer) {
                if (tile->chunks[band][layer] || asked[key].unavailable[band]) continue;
                if (!take({key, dataset::chunk_part(band, layer, layer_count)},
                          tile->header->chunks[band][layer].bytes)) {
                    return chosen;
                }
            }
        }
    }
    return chosen;
}

std::uint64_t Download::header_bytes_of(const dataset::TileKey& key) const {
    if (const stream::Tile* parent = find(store_.tiles(), key.parent()))
        return parent->header->children[key.index_in_parent()]->header_bytes;
    const std::vector<dataset::Root>& roots = manifest_->heights->roots;
    const auto root = std::ranges::find(roots, key, &dataset::Root::key);
    return root == roots.end() ? dataset::max_header_bytes : root->summary.header_bytes;
}

void Download::ask(std::optional<Priority> rival) {
    if (rival) {
        rival->gain_per_byte *= rival_share;
        const auto outbid = std::find_if(
            chosen_.begin() + 1, chosen_.end(),
            [&](const stream::RatedRange& range) { return priority_of(range) < *rival; });
        chosen_.erase(outbid, chosen_.end());
    }
    last_priority_ = priority_of(chosen_.back());
    send(std::exchange(chosen_, {}));
}

void Download::fetch_calibration(bool wants_surfaces) {
    const bool wanted = calibration_ ? wants_surfaces && !calibration_->has_surfaces
                                     : manifest_->calibration_bytes > 0;
    if (!wanted || calibration_request_ || !calibration_failure_.empty() || !has_first_picture())
        return;
    const std::uint64_t bytes = link::reply_bytes_bound(
        1, calibration_ ? surfaces_bytes(*calibration_) : manifest_->calibration_bytes);
    if (in_lockstep() && (bytes > link_.max_bytes() / calibration_share ||
                          bytes > limits().budget_bytes || !idle())) {
        return;
    }
    const int part = calibration_ ? multiplexing::surfaces_part : multiplexing::fits_part;
    calibration_request_ = link_.request({{{Kind::calibration, 0, 0, 0}, part}});
}

void Download::take_calibration(ByteSpan part) try {
    calibration_request_.reset();
    header_bytes_ += part.size();
    calibration_ = std::make_shared<multiplexing::Calibration>(
        calibration_ ? read_surfaces(part, *calibration_) : multiplexing::read_fits(part));
} catch (const Error& error) {
    calibration_failure_ = error.what();
}

void Download::fetch_sites() {
    if (sites_ || sites_request_ || (in_lockstep() && !idle())) return;
    if (link::reply_bytes_bound(1, longest_site_list_bytes) > link_.budget_left_bytes()) {
        sites_.emplace();
    } else {
        sites_request_ = link_.request({{dataset::site_list_key}});
    }
}

void Download::take_sites(ByteSpan part) try {
    sites_request_.reset();
    header_bytes_ += part.size();
    sites_ = dataset::read_site_list(part);
} catch (const Error&) {
    sites_.emplace();
}

bool Download::has_first_picture() const {
    for (const Kind kind : {Kind::heights, Kind::imagery}) {
        const std::optional<dataset::Pyramid>& pyramid = manifest_->pyramid(kind);
        for (std::size_t i = 0; pyramid && i < pyramid->roots.size(); ++i) {
            const stream::Tile* root = find(store_.tiles(), pyramid->roots[i].key);
            if (!root || (root->layers(0) == 0 && !root->has_codebook_picture())) return false;
        }
    }
    return true;
}

bool Download::lacks_codebook_roots() const {
    return manifest_->codebooks &&
           std::ranges::any_of(manifest_->imagery->roots, [&](const dataset::Root& root) {
               const stream::Need first_picture{.key = root.key,
                                                .codebook_level = codebook::level_count - 1};
               return std::ranges::any_of(
                   parts_of(first_picture, find(store_.tiles(), root.key)),
                   [&](const Parts& parts) { return is_unavailable(parts, unavailable_); });
           });
}

void Download::send(std::vector<stream::RatedRange> rated_ranges) {
    std::vector<link::PartRange> ranges;
    std::uint64_t bytes = 0;
    for (const stream::RatedRange& rated_range : rated_ranges) {
        ranges.push_back(rated_range.range);
        bytes += rated_range.bytes;
        spent_[stream::kind_index(rated_range.range.key.kind)] += rated_range.bytes;
    }
    const link::RequestId id = link_.request(ranges, cache_only_);
    pacer_.sent(id, bytes, now_s());
    requests_[id] = {std::move(rated_ranges), cache_only_};
}

void Download::mark(const link::PartRange& range, stream::AskedSet& asked) const {
    stream::Asked& tile = asked[range.key];
    if (is_codebook_data(range.key)) {
        tile.codebook_parts |= ((1U << range.count) - 1) << range.first;
        return;
    }
    tile.header |= range.first == 0;
    const int last = range.first + range.count - 1;
    const int layer_count = manifest_->pyramid(range.key.kind)->layer_count;
    if (last == 0) return;
    int& layers = tile.layers[(last - 1) / layer_count];
    layers = std::max(layers, (last - 1) % layer_count + 1);
}

stream::ByteLimits Download::limits() const {
    if (!in_lockstep()) return {pacer_.room_bytes(now_s())};
    if (!idle()) return {};

    return {std::max(least_step_bytes, (spent_[0] + spent_[1]) / step_share),
            link_.budget_left_bytes()};
}

}  // namespace overfly::engine
