#pragma once

#include <memory>
#include <vector>

#include "client/terrain/masks.hpp"
#include "client/terrain/page.hpp"

namespace overfly::terrain {

/// What one tile puts into its own page, and into the aprons of its neighbours'.
struct TileBands {
    /// 128². Null for a tile that has no page: its parent's picture stands in.
    std::shared_ptr<const Planes> low;
    std::shared_ptr<const Coefficients> coefficients;
    std::array<Mask, low_level> masks;  ///< By level.
    std::array<float, low_level> slack{};

    bool operator==(const TileBands&) const = default;
};

/// All that a page's samples depend on. Equal recipes give equal samples, whatever came before.
struct PageRecipe {
    Wavelet wavelet = Wavelet::cdf_97;
    int reduce = 0;
    bool joins_tiles = true;
    std::array<TileBands, 9> tiles;
    std::shared_ptr<const Page> parent;  ///< Null for a root, and when every neighbour has a page.
    int index_in_parent = 0;

    bool operator==(const PageRecipe&) const = default;
};

/// The parent's picture of `area`, which counts low-pass samples from the child's first.
Planes low_from_parent(Wavelet wavelet, const Page& parent, int index_in_parent, const Rect& area);

// Regions count low-pass samples from the tile's first, and have even edges.

/// The whole page, with its apron.
Rect page_region(int reduce);

/// The regions in which the two recipes' pages may differ.
std::vector<Rect> changed_regions(const PageRecipe& before, const PageRecipe& after);

/// Masks the subbands of a region and transforms them back, into the page's colours or heights.
void synthesise_region(const PageRecipe& recipe, const Rect& region, Page& page);

}  // namespace overfly::terrain
