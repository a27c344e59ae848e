#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "client/link/link.hpp"
#include "client/stream/pacer.hpp"
#include "client/stream/scheduler.hpp"
#include "client/stream/tile_store.hpp"
#include "common/dataset/site_list.hpp"
#include "common/multiplexing/calibration.hpp"

namespace overfly::engine {

/// How much some parts are wanted. The greater goes first.
struct Priority {
    bool is_in_view = false;
    float gain_per_byte = 0;

    auto operator<=>(const Priority&) const = default;
};

/// The requests for one version of one dataset, and what has come of them.
class Download {
public:
    /// Nothing is asked for that could take the server past the link's budget.
    Download(link::Link& link, std::shared_ptr<const dataset::Manifest> manifest);

    /// Asks for a first picture of the roots before there is any demand, unless there is a budget.
    void fetch_roots();

    /// Throws stream::DamagedTile.
    void receive(link::Reply reply);
    void receive(const link::Dropped& dropped);

    /// While it is on, nothing waits for the server, and what the cache lacks counts as missing.
    void use_cache_only(bool on);

    /// Cancels what a new demand has no use for, and evicts down to the budget. The `whole` tiles,
    /// of heights, are wanted with every chunk, after the view and before any prefetching.
    void redirect(const stream::Demand& demand, std::vector<dataset::TileKey> whole,
                  std::size_t ram_budget_bytes);
    /// Chooses the best parts for the next request, and says how much they are wanted. Nothing if
    /// no more is wanted or affordable. While the link is full, it is the last request that counts.
    std::optional<Priority> appraise(const stream::Demand& demand, stream::Schedule schedule);
    /// Asks for those parts, but for any that are wanted much less than a rival's. The link must
    /// not be full.
    void ask(std::optional<Priority> rival);
    /// Once there is a first picture, asks for the fits, and after them for the surfaces if they
    /// are wanted: each only if it is a small share of the budget.
    void fetch_calibration(bool wants_surfaces);

    /// Asks for the list of sites, once, unless the budget has no room for it.
    void fetch_sites();

    /// With a budget, one small request goes at a time, so that each is chosen knowing all that
    /// came before, and the result does not depend on timing.
    bool in_lockstep() const { return link_.max_bytes() != UINT64_MAX; }
    bool idle() const { return requests_.empty() && !calibration_request_ && !sites_request_; }
    /// Whether the link was full at the last appraise().
    bool has_more() const { return has_more_; }
    /// Whether, at the last appraise(), the view had all that it needs.
    bool view_complete() const { return view_complete_; }
    /// Whether the view needs a tile of which something cannot be had.
    bool misses_parts() const { return misses_parts_; }
    /// Whether every root has something to show.
    bool has_first_picture() const;
    /// Whether some root's codebooks cannot be had, so that JPEG 2000 stands in for good.
    bool lacks_codebook_roots() const;

    const stream::TileStore& store() const { return store_; }
    const stream::Pacer& pacer() const { return pacer_; }
    /// Bytes of chunks, and of headers.
    const stream::Spent& chunk_bytes() const { return chunk_bytes_; }
    std::uint64_t header_bytes() const { return header_bytes_; }
    const stream::Spent& outstanding_bytes() const { return outstanding_bytes_; }
    /// Of imagery and of heights; each grows whenever one of their tiles changes.
    const std::array<std::uint64_t, 2>& revisions() const { return revisions_; }
    /// Null until the fits have arrived; another one once the surfaces have.
    const std::shared_ptr<const multiplexing::Calibration>& calibration() const {
        return calibration_;
    }
    /// Why no more of it is asked for, if it is damaged or missing. The view does without.
    const std::string& calibration_failure() const { return calibration_failure_; }
    /// Nothing until the answer has come. Empty if the list is absent or damaged.
    const std::optional<dataset::SiteList>& sites() const { return sites_; }

private:
    struct Request {
        std::vector<stream::RatedRange> rated_ranges;
        bool cache_only = false;
        bool cancelled = false;
    };

    void take_calibration(ByteSpan part);
    void take_sites(ByteSpan part);
    std::vector<stream::RatedRange> choose_whole(stream::AskedSet& asked,
                                                 const stream::ByteLimits& allowed) const;
    /// Of a tile of heights, at most.
    std::uint64_t header_bytes_of(const dataset::TileKey& key) const;
    void send(std::vector<stream::RatedRange> rated_ranges);
    void mark(const link::PartRange& range, stream::AskedSet& asked) const;
    stream::ByteLimits limits() const;

    link::Link& link_;
    std::shared_ptr<const dataset::Manifest> manifest_;
    stream::TileStore store_;
    stream::Pacer pacer_;
    std::map<link::RequestId, Request> requests_;
    stream::AskedSet unavailable_;
    stream::Spent spent_{};
    stream::Spent chunk_bytes_{};
    stream::Spent outstanding_bytes_{};
    std::uint64_t header_bytes_ = 0;
    std::array<std::uint64_t, 2> revisions_{};
    std::optional<link::RequestId> calibration_request_;
    std::shared_ptr<const multiplexing::Calibration> calibration_;
    std::string calibration_failure_;
    std::optional<link::RequestId> sites_request_;
    std::optional<dataset::SiteList> sites_;
    bool cache_only_ = false;
    bool has_more_ = false;
    bool view_complete_ = false;
    bool misses_parts_ = false;
    std::vector<dataset::TileKey> whole_;
    std::vector<stream::RatedRange> chosen_;
    std::optional<Priority> last_priority_;
};

}  // namespace overfly::engine
