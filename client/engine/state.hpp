#pragma once

#include "client/engine/balance.hpp"
#include "client/engine/whole_heights.hpp"
#include "client/terrain/common_grid.hpp"

namespace overfly::engine {

/// What has arrived of one dataset or of all, and how the download stands.
struct Arrivals {
    std::string name;
    /// Null until the dataset is open; another one once it has changed on the server.
    terrain::SharedManifest manifest;
    std::shared_ptr<const stream::TileSet> tiles;
    /// Grows whenever a tile changes that shapes the ground.
    std::uint64_t heights_revision = 0;
    /// In true metres. Empty until they are asked for and known. The first is the one to open on,
    /// and may get better as the view of it arrives.
    dataset::SiteList sites;

    bool has_first_picture = false;
    bool view_complete = false;
    /// Why the download has stopped for good.
    std::optional<std::string> failure;
    link::Status link;

    stream::Spent chunk_bytes{};
    stream::Spent outstanding_bytes{};
    stream::Spent held_bytes{};  ///< Of the chunks that the view draws.
    std::uint64_t header_bytes = 0;
    std::size_t ram_bytes = 0;
    double bytes_per_s = 0;
    double round_trip_s = 0;

    Balance balance;
    std::string calibration_failure;
};

struct LayerState : Arrivals {
    LayerChoice choice;
    std::string label;  ///< Its address or its file.
    double finest_sample_m = 0;
    /// Whether what it still lacks for a picture can be expected soon.
    bool is_awaited = false;
    /// Of the goal's areas of heights that are this layer's.
    std::vector<HeightProgress> heights;

    const std::string& title() const {
        return !manifest ? label : manifest->title.empty() ? name : manifest->title;
    }
    bool is_drawn() const { return manifest && choice.shown; }
};

/// Of all layers together. Bytes are summed. The manifest is that of their common grid, and is null
/// while the first ones are opening. The failure is set once no layer is left. What cannot be
/// summed, such as the name, the tiles and the sites, is the front layer's.
struct State : Arrivals {
    std::vector<LayerState> layers;  ///< From the top down. Those that are not open come last.
    /// The front layer's own manifest, on whose grid the sites lie. That is the top one shown.
    terrain::SharedManifest front;
    std::optional<camera::View> view;  ///< The one that is being fetched.
    /// Nothing is in flight, and nothing more will be asked for until the goal changes.
    bool settled = false;

    /// Null if there is none.
    const LayerState* layer(LayerId id) const;
    /// A sentence if two layers that are drawn name different vertical datums, and neither has an
    /// offset. Otherwise it is empty.
    std::string datum_notice() const;
    /// There must be one.
    const LayerState& front_layer() const;
    /// The top two that are drawn, the upper first; or fewer, if there are not two.
    std::vector<const LayerState*> top_two() const;
};

}  // namespace overfly::engine
