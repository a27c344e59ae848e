#pragma once

#include "client/terrain/layer_stack.hpp"

namespace overfly::terrain {

/// Finds the ground to open on, from what arrives while the camera frames its last answer. It
/// starts from the first listed site, or else from the whole dataset. Where that is mostly empty it
/// takes one piece, and where the list does not give the range of the ground it measures that.
class SiteFinder {
public:
    SiteFinder(const Site& site, const dataset::SiteList& listed);

    /// In true metres.
    const dataset::SiteEntry& entry() const { return entry_; }
    /// The site is that of the layer, which is one of the stack's.
    void refine(const Site& site, const LayerStack& stack, const Layer& layer,
                const stream::TileSet& tiles);

private:
    void narrow(const Site& site, const stream::TileSet& tiles);
    /// Whether the layer's own heights now say more than the entry does.
    bool has_better_heights(const Site& site, const TileTree& heights);

    dataset::SiteEntry entry_;
    double offset_m_ = 0;  ///< Of the dataset's own heights, before any layer raises them.
    bool knows_heights_;
    bool narrowed_ = false;
    dataset::Kind kind_;
    int tier_;  ///< The next whose headers can narrow the area; negative once it is known.
    double spacing_ = HUGE_VAL;  ///< Of the heights that the range comes from.
    /// A new range moves the camera, which may change the heights again, so this must run out.
    int changes_left_ = 24;
};

}  // namespace overfly::terrain
