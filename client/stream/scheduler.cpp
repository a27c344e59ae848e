#include "client/stream/scheduler.hpp"

#include <algorithm>
#include <cfloat>
#include <queue>

#include "client/stream/offers.hpp"

namespace overfly::stream {
namespace {

constexpr std::size_t max_ranges = 200;
constexpr std::uint64_t max_request_bytes = 1'000'000;
constexpr int imagery = account_of(dataset::Kind::imagery);
constexpr int heights = account_of(dataset::Kind::heights);

struct Candidate {
    Purchase purchase;
    int need;
    int band;

    bool operator<(const Candidate& other) const {
        if (purchase.prefetch != other.purchase.prefetch) return purchase.prefetch;
        if (purchase.gain_per_byte != other.purchase.gain_per_byte) {
            return purchase.gain_per_byte < other.purchase.gain_per_byte;
        }
        return std::pair(need, band) > std::pair(other.need, other.band);
    }
};

using Queues = std::array<std::priority_queue<Candidate>, 2>;

/// Which kind the next purchase is of. Within a kind, every schedule takes the best offer.
int next_kind(const Queues& queues, Schedule schedule, const Spent& spent, const Spent& total) {
    if (queues[imagery].empty() || queues[heights].empty()) {
        return queues[imagery].empty() ? heights : imagery;
    }
    const Candidate& picture = queues[imagery].top();
    const Candidate& relief = queues[heights].top();
    const bool first_picture =
        std::max(picture.purchase.gain_per_byte, relief.purchase.gain_per_byte) == FLT_MAX;
    if (schedule == Schedule::optimal || first_picture ||
        picture.purchase.prefetch != relief.purchase.prefetch) {
        return picture < relief ? heights : imagery;
    }
    if (schedule == Schedule::constant_ratio) {
        return spent[heights] * total[imagery] < spent[imagery] * total[heights] ? heights
                                                                                 : imagery;
    }
    return schedule == Schedule::mesh_first ? heights : imagery;
}

}  // namespace

Choice choose(const Demand& demand, const dataset::Manifest& manifest, const TileSet& tiles,
              const AskedSet& asked, const Allowance& allowance, Schedule schedule, Spent spent) {
    Offers offers(demand, manifest, tiles, asked);
    Choice choice;
    Queues queues;
    const auto enqueue = [&](int need, int band, std::uint64_t max_bytes) {
        const std::optional<Purchase> offer = offers.best(need, band, max_bytes);
        if (offer) queues[account_of(offer->range.key.kind)].push({*offer, need, band});
    };
    for (int need = 0; need < std::ssize(demand.needs); ++need) {
        for (int band = Offers::header_band; band <= Offers::codebook_band; ++band) {
            enqueue(need, band, UINT64_MAX);
        }
        choice.outstanding_bytes[account_of(demand.needs[need].key.kind)] +=
            offers.outstanding_bytes(need);
    }
    choice.view_wants_more = std::ranges::any_of(
        queues, [](const auto& queue) { return !queue.empty() && !queue.top().purchase.prefetch; });
    const Spent total{spent[0] + choice.outstanding_bytes[0],
                      spent[1] + choice.outstanding_bytes[1]};

    std::uint64_t bytes = 0;
    std::size_t parts = 0;
    std::unordered_map<dataset::TileKey, int, dataset::TileKeyHash> buyers;
    while (!(queues[imagery].empty() && queues[heights].empty()) &&
           choice.purchases.size() < max_ranges &&
           bytes < std::min(allowance.wanted_bytes, max_request_bytes)) {
        const int kind = next_kind(queues, schedule, spent, total);
        const Candidate next = queues[kind].top();
        queues[kind].pop();

        // Prefetching goes in requests of its own, which can be cancelled. Views that overlap list
        // a tile twice, and only one of them may buy from it.
        if (next.purchase.prefetch && !choice.purchases.empty() && !choice.purchases[0].prefetch)
            break;
        if (buyers.try_emplace(next.purchase.range.key, next.need).first->second != next.need)
            continue;

        // An earlier purchase may have made this one worth less.
        const std::optional<Purchase> now = offers.best(next.need, next.band, next.purchase.bytes);
        if (!now || now->gain_per_byte < next.purchase.gain_per_byte) {
            if (now) queues[kind].push({*now, next.need, next.band});
            continue;
        }
        if (link::reply_bytes_bound(parts + now->range.count, bytes + now->bytes) >
            allowance.budget_bytes) {
            if (now->bytes > 0) enqueue(next.need, next.band, now->bytes - 1);
            continue;
        }
        choice.purchases.push_back(*now);
        bytes += now->bytes;
        parts += now->range.count;
        spent[kind] += now->bytes;
        offers.take(next.need, next.band, *now);
        enqueue(next.need, next.band, UINT64_MAX);
        for (const int need : offers.codebooks_opened(next.need, next.band))
            enqueue(need, Offers::codebook_band, UINT64_MAX);
    }
    return choice;
}

}  // namespace overfly::stream
