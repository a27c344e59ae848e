#pragma once

#include "client/engine/download.hpp"
#include "client/engine/goal.hpp"
#include "client/terrain/site_finder.hpp"

namespace overfly::engine {

/// One layer's link, what has come over it, and what the view wants of it.
class LayerStream {
public:
    /// If it is `alone`, its roots are asked for at once, since no other layer can hide them.
    LayerStream(LayerId id, link::Source source, std::function<void()> wake, bool alone);

    LayerId id() const { return state_.choice.id; }
    link::Link& link() { return link_; }
    /// Layers of one server share its link's capacity.
    const std::string& server() const { return server_; }
    /// Null until it is open, and once it has failed.
    Download* download() { return download_ && !state_.failure ? &*download_ : nullptr; }
    const stream::Demand& demand() const { return demand_; }
    const LayerState& state();

    /// Takes in what has happened on the link. Whatever goes wrong becomes its failure.
    void poll();
    /// It asks for nothing more. What has arrived can still be drawn.
    void fail(const std::exception& error);
    /// As if it had never opened.
    void refuse(const Error& error);
    bool is_opening() const { return !state_.manifest && !state_.failure; }
    double age_s() const;

    /// Asks for the list of sites, if it is `wanted`, and takes it in once it has come.
    void follow_sites(bool wanted);
    /// Returns whether the first site has changed.
    bool refine_first_site(const terrain::LayerStack& stack);

    /// Whether anything has come since the demand was worked out.
    bool has_arrivals() const;
    /// `seen` is null if the layer is not in the stack, and so is not needed.
    void update_demand(const Goal& goal, const camera::View& view, const terrain::LayerStack& stack,
                       const terrain::LayerSamples* seen, std::size_t store_budget_bytes);

private:
    void open(const link::Opened& opened);
    /// Of the goal's areas of heights. It brings their progress up to date.
    std::vector<dataset::TileKey> whole_tiles(const Goal& goal);
    void estimate(const Goal& goal, const terrain::ViewContext& context);

    std::string server_;
    link::Link link_;
    bool alone_;
    double added_at_s_;
    LayerState state_;
    std::optional<Download> download_;
    /// Raised and exaggerated, and what it was made from.
    std::optional<terrain::Site> site_;
    std::pair<terrain::SharedManifest, double> placed_;
    std::optional<terrain::SiteFinder> finder_;

    stream::Demand demand_;
    std::array<std::uint64_t, 2> planned_revisions_{};
    std::array<std::uint64_t, 2> published_revisions_{};
};

}  // namespace overfly::engine
