#include "client/stream/scheduler.hpp"

#include <algorithm>
#include <cfloat>
#include <queue>

#include "client/stream/range_rater.hpp"

namespace overfly::stream {
namespace {

constexpr std::size_t max_ranges = 200;
constexpr std::uint64_t max_request_bytes = 1'000'000;
/// A calibration holds shares in fifteenths.
constexpr double least_stored_share = 1.0 / 15;
constexpr int imagery = kind_index(dataset::Kind::imagery);
constexpr int heights = kind_index(dataset::Kind::heights);

struct Candidate {
    RatedRange rated_range;
    int need;
    int band;

    bool operator<(const Candidate& other) const {
        if (rated_range.prefetch != other.rated_range.prefetch) return rated_range.prefetch;
        if (rated_range.gain_per_byte != other.rated_range.gain_per_byte) {
            return rated_range.gain_per_byte < other.rated_range.gain_per_byte;
        }
        return std::pair(need, band) > std::pair(other.need, other.band);
    }
};

using Queues = std::array<std::priority_queue<Candidate>, 2>;

/// The share of the bytes that a schedule would have given to heights by now.
double heights_share(const Demand& demand, Schedule schedule, const Spent& spent,
                     const Spent& total) {
    const double all = std::max(static_cast<double>(total[imagery] + total[heights]), 1.0);
    const double constant = static_cast<double>(total[heights]) / all;
    if (schedule != Schedule::paper || !demand.heights_share) return constant;
    const double progress = static_cast<double>(spent[imagery] + spent[heights]) / all;
    // A small share is stored as none, which would leave the ground unshaped to the end.
    return std::max(demand.heights_share->at(progress), std::min(constant, least_stored_share));
}

/// Whether imagery or heights come next. Within either, every schedule takes the best range.
int next_kind(const Queues& queues, const Demand& demand, Schedule schedule, const Spent& spent,
              const Spent& total) {
    if (queues[imagery].empty() || queues[heights].empty()) {
        return queues[imagery].empty() ? heights : imagery;
    }
    const Candidate& picture = queues[imagery].top();
    const Candidate& relief = queues[heights].top();
    const bool first_picture =
        std::max(picture.rated_range.gain_per_byte, relief.rated_range.gain_per_byte) == FLT_MAX;
    if (schedule == Schedule::optimal || first_picture ||
        picture.rated_range.prefetch != relief.rated_range.prefetch) {
        return picture < relief ? heights : imagery;
    }
    if (schedule == Schedule::mesh_first) return heights;
    if (schedule == Schedule::texture_first) return imagery;
    const double due = heights_share(demand, schedule, spent, total) *
                       static_cast<double>(spent[imagery] + spent[heights]);
    return static_cast<double>(spent[heights]) < due ? heights : imagery;
}

}  // namespace

Choice choose(const Demand& demand, const dataset::Manifest& manifest, const TileSet& tiles,
              const AskedSet& asked, const ByteLimits& limits, Schedule schedule, Spent spent) {
    RangeRater rater(demand, manifest, tiles, asked);
    Choice choice;
    Queues queues;
    const auto enqueue = [&](int need, int band, std::uint64_t max_bytes) {
        const std::optional<RatedRange> candidate = rater.best(need, band, max_bytes);
        if (candidate) queues[kind_index(candidate->range.key.kind)].push({*candidate, need, band});
    };
    for (int need = 0; need < std::ssize(demand.needs); ++need) {
        for (int band = RangeRater::header_band; band <= RangeRater::codebook_band; ++band) {
            enqueue(need, band, UINT64_MAX);
        }
        choice.outstanding_bytes[kind_index(demand.needs[need].key.kind)] +=
            rater.outstanding_bytes(need);
    }
    choice.view_wants_more = std::ranges::any_of(queues, [](const auto& queue) {
        return !queue.empty() && !queue.top().rated_range.prefetch;
    });
    // The paper's path is that of one view, whatever was fetched for others.
    if (schedule == Schedule::paper) spent = rater.asked_bytes();
    const Spent total{spent[0] + choice.outstanding_bytes[0],
                      spent[1] + choice.outstanding_bytes[1]};

    std::uint64_t bytes = 0;
    std::size_t parts = 0;
    std::unordered_map<dataset::TileKey, int, dataset::TileKeyHash> first_needs;
    while (!(queues[imagery].empty() && queues[heights].empty()) &&
           choice.rated_ranges.size() < max_ranges &&
           bytes < std::min(limits.wanted_bytes, max_request_bytes)) {
        const int kind = next_kind(queues, demand, schedule, spent, total);
        const Candidate next = queues[kind].top();
        queues[kind].pop();

        // Prefetching goes in requests of its own, which can be cancelled. Views that overlap list
        // a tile twice, and only one of the two entries may ask for it.
        if (next.rated_range.prefetch && !choice.rated_ranges.empty() &&
            !choice.rated_ranges[0].prefetch)
            break;
        if (first_needs.try_emplace(next.rated_range.range.key, next.need).first->second !=
            next.need)
            continue;

        // A range chosen earlier may have lowered this one's gain.
        const std::optional<RatedRange> now =
            rater.best(next.need, next.band, next.rated_range.bytes);
        if (!now || now->gain_per_byte < next.rated_range.gain_per_byte) {
            if (now) queues[kind].push({*now, next.need, next.band});
            continue;
        }
        if (link::reply_bytes_bound(parts + now->range.count, bytes + now->bytes) >
            limits.budget_bytes) {
            if (now->bytes > 0) enqueue(next.need, next.band, now->bytes - 1);
            continue;
        }
        choice.rated_ranges.push_back(*now);
        bytes += now->bytes;
        parts += now->range.count;
        spent[kind] += now->bytes;
        rater.take(next.need, next.band, *now);
        enqueue(next.need, next.band, UINT64_MAX);
        for (const int need : rater.codebooks_opened(next.need, next.band))
            enqueue(need, RangeRater::codebook_band, UINT64_MAX);
    }
    return choice;
}

}  // namespace overfly::stream
