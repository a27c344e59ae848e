#pragma once

#include <map>
#include <optional>

#include "client/terrain/layer_stack.hpp"
#include "common/base/executor.hpp"

namespace overfly::terrain {

/// How a change in height is coloured: red where the ground is lower, and blue where it is higher.
struct DifferenceScale {
    double range_m = 1;      ///< The change that has the deepest colour.
    double threshold_m = 0;  ///< Smaller changes have none.

    Rgba colour(double change_m) const;
    /// A round range that holds nearly all of the changes, and a tenth of it for the threshold.
    static DifferenceScale around(std::vector<float> changes_m);

    bool operator==(const DifferenceScale&) const = default;
};

/// Colours the heights of one layer by how far they lie above those of another. It keeps its tiles
/// from build to build.
class DifferenceBuilder {
public:
    explicit DifferenceBuilder(Executor* executor) : executor_(executor) {}

    /// A tile of colours for each of the upper layer's tiles of heights. With no threshold, it
    /// chooses one.
    std::shared_ptr<const TileTree> build(const Layer& upper, const Layer& lower,
                                          std::optional<double> threshold_m,
                                          Texture::Format format);
    /// Of the last build.
    const DifferenceScale& scale() const { return scale_; }

private:
    /// All that a tile of colours is made from. It is kept alive, so that no other takes its place.
    struct Basis {
        std::vector<std::shared_ptr<const DrawnTile>> tiles;
        SharedManifest upper;
        SharedManifest lower;
        DifferenceScale scale;
        Texture::Format format = Texture::Format::rgba;

        bool operator==(const Basis&) const = default;
    };

    Executor* executor_;
    DifferenceScale scale_;
    std::map<const DrawnTile*, std::pair<Basis, std::shared_ptr<const DrawnTile>>> made_;
};

}  // namespace overfly::terrain
