#pragma once

#include <array>
#include <optional>

#include "baker/tiles/coding.hpp"
#include "baker/tiles/patch.hpp"
#include "common/dataset/dataset_file.hpp"

/// The steps from samples to stored tiles and back. Heights are in steps throughout.
namespace overfly::baker {

/// What a tile hands up to its parent.
struct Share {
    Patch cell;  ///< 128², padded.
    dataset::TileSummary summary;
};

/// In the order of TileKey::child().
using Children =
    std::array<std::optional<Share>, dataset::children_per_side * dataset::children_per_side>;

/// A tile ready for coding: 512² padded samples, and a header that lacks only its chunks.
struct Draft {
    Patch samples;
    dataset::TileHeader header;
    Flags fresh;  ///< Where an update has laid new samples among old ones; else empty.
};

/// `samples` are 512², and at least one is valid.
Draft draft_tile(Patch samples, const Coding& coding);

/// The same, for samples laid over those of an `old` tile.
Draft draft_over(Patch old, const Patch& samples, const Coding& coding);

/// At least one child is present.
Draft draft_parent(const Children& children, const Coding& coding);

dataset::TileRecord encode_tile(const dataset::TileKey& key, const Draft& draft,
                                const Coding& coding);

/// The share of the tile that `record` was encoded from.
Share share_of(const dataset::TileKey& key, const Draft& draft, const dataset::TileRecord& record,
               const Coding& coding);

// These take stored tiles, and throw Error if they are damaged.

/// Checks the hash, and that the header describes the parts.
dataset::TileHeader checked_header(const dataset::TileKey& key, const dataset::TileRecord& record,
                                   int layer_count);

/// All layers, unclipped, with the padding.
Patch decode_tile(const dataset::TileKey& key, const dataset::TileRecord& record,
                  const dataset::Pyramid& pyramid);

/// A tile's share, from its bytes alone. It is exact for reversible tiles. For lossy ones, it is
/// much nearer to the truth than the parent's own coding, so updates do not wear ancestors down.
Share recover_share(const dataset::TileKey& key, const dataset::TileRecord& record,
                    const dataset::Pyramid& pyramid);

}  // namespace overfly::baker
