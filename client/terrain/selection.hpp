#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

#include "client/stream/tile.hpp"
#include "client/terrain/settings.hpp"
#include "client/terrain/surroundings.hpp"

namespace overfly::terrain {

/// A tile's place in the 3×3 layout.
enum class Role { other, centre, beside, above_or_below };

struct SelectedTile {
    dataset::TileKey key;
    dataset::TileSummary summary;
    int parent = -1;
    std::array<int, 16> children{};  ///< -1 where the tile is drawn itself.

    int reduce = 0;  ///< Its drawn tile has (512 >> reduce)² samples.
    int cutoff = 0;  ///< It is drawn as this l-approximation.
    Role role = Role::other;
    /// Each band is wanted until its error is down to this. Infinity: it is not drawn.
    std::array<float, dataset::band_count> tolerance{};

    double distance_m = 0;
    bool in_view = false;
    bool near_view = false;          ///< In the view or its margin.
    std::uint16_t near_cells = 0;    ///< The same for each child's cell that has data.
    std::uint16_t finest_cells = 0;  ///< The cells that have data and no child.
    bool exposed = false;            ///< Some of it is near the view with no child over it.
};

/// The tiles of one pyramid that a view is drawn from. Coarser tiers come first.
struct Selection {
    std::vector<SelectedTile> tiles;
    std::unordered_map<dataset::TileKey, int, dataset::TileKeyHash> index;
    /// l_l of the 3×3 layout.
    int outer_level = 0;

    const SelectedTile* find(const dataset::TileKey& key) const;
    /// Whether a tile, selected or not, has data near the view.
    bool near_view(const dataset::TileKey& key) const;
    /// Whether the dataset has no such tile, but a coarser one with data there.
    bool is_coarser_at(const dataset::TileKey& key) const;
};

/// The finest level of its codebook tile that a tile draws; past the last for none. Roots, and
/// the five middle tiles of the 3×3 layout, have nothing coarser of their own than the last.
inline int codebook_level(const SelectedTile& tile) {
    const bool stands_alone = tile.parent < 0 || tile.role != Role::other;
    return std::min(tile.cutoff, codebook::level_count - (stands_alone ? 1 : 0));
}

/// What some selected tiles take once they are drawn.
struct Memory {
    std::size_t gpu_bytes = 0;
    std::size_t ram_bytes = 0;

    void add(const Selection& selection, const Site& site, const Settings& settings,
             const stream::TileSet& tiles);
    /// Whether it is within that kind's share of the budgets, on the grid of that site.
    bool fits(dataset::Kind kind, const Site& site, const Settings& settings) const;
};

/// Calls `fits` with ever greater coarseness until it says yes, or more would not help. If `keeps`,
/// it is first called with true for its second argument. Returns the last coarseness.
double coarsen_until(bool keeps, const std::function<bool(double, bool)>& fits);

/// Imagery takes its level from its size on screen, and heights from their error there, with every
/// tolerance multiplied by `coarseness`. Outside the view's margin only tiles that are in `kept`
/// are taken.
Selection select_tiles_at(double coarseness, dataset::Kind kind, const Site& site,
                          const camera::View& view, const Settings& settings,
                          const stream::TileSet& tiles, const Surroundings& surroundings,
                          const TileTree* kept);

/// The same at the coarseness that fits the budgets: its stack's or, for a dataset alone, its own.
Selection select_tiles(dataset::Kind kind, const Site& site, const camera::View& view,
                       const Settings& settings, const stream::TileSet& tiles,
                       const Surroundings& surroundings, const TileTree* kept = nullptr);

}  // namespace overfly::terrain
