#pragma once

#include <memory>
#include <unordered_map>

#include "client/terrain/blending.hpp"
#include "client/terrain/low_band.hpp"
#include "client/terrain/ringing.hpp"
#include "client/terrain/synthesis.hpp"
#include "common/base/executor.hpp"

namespace overfly::terrain {

/// What one build did, and what it holds.
struct BuildWork {
    int tiles_decoded = 0;
    int tiles_made = 0;
    std::int64_t samples_synthesised = 0;
    std::size_t ram_bytes = 0;
};

/// Makes the selected tiles of one pyramid ready to draw. It keeps their coefficients from build
/// to build, and redoes only what has changed; the result is the same as from a fresh start.
class TileBuilder {
public:
    /// With no executor, it works on the calling thread alone.
    TileBuilder(const Site& site, dataset::Kind kind, Executor* executor = nullptr)
        : site_(site), kind_(kind), executor_(executor) {}

    /// The lens decides how fine packed normals are. Throws stream::DamagedTile.
    std::shared_ptr<const TileTree> build(const Selection& selection, const stream::TileSet& tiles,
                                          const Settings& settings, const camera::Lens& lens = {});

    const BuildWork& work() const { return work_; }

private:
    struct Entry {
        std::shared_ptr<const Coefficients> coefficients;
        LowBandRecipe low_recipe;
        std::shared_ptr<const DrawnTile> low_parent;
        TileBands bands;
        TileRecipe recipe;
        std::shared_ptr<const DrawnTile> drawn_tile;
        std::shared_ptr<const dataset::TileHeader> header;
        Texture::Format format = Texture::Format::dxt1;
        bool coarse_normals = false;
        double exaggeration = 1;
        HeightUncertainty uncertainty;
    };
    class Pass;

    const Site& site_;
    dataset::Kind kind_;
    Executor* executor_;
    std::unordered_map<dataset::TileKey, Entry, dataset::TileKeyHash> entries_;
    BuildWork work_;
};

}  // namespace overfly::terrain
