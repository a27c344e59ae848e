#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <vector>

#include "client/terrain/drawn_tile.hpp"

namespace overfly::terrain {

constexpr geo::LatticeRect everywhere{-HUGE_VAL, -HUGE_VAL, HUGE_VAL, HUGE_VAL};

/// The tiles of one pyramid that are drawn together. Ground is drawn from the deepest tile over it.
class TileTree {
public:
    struct Location {
        int node = -1;  ///< -1 for no tile.
        /// No other tile draws any of the cell.
        bool settled = false;
    };

    /// A square of ground, and the tile that draws it. At the outer edge it goes on for ever.
    struct Piece {
        const DrawnTile* tile;
        geo::LatticeRect cell;
    };

    /// A tree with no tiles, for a pyramid that is not there.
    TileTree() = default;
    explicit TileTree(const dataset::Pyramid& pyramid);
    /// For tiles of colours that belong to no pyramid, and lie within that rectangle.
    explicit TileTree(const geo::LatticeRect& samples) : samples_(samples) {}

    /// A tile's parent must be added before it; -1 makes a root. Returns its node.
    int add(std::shared_ptr<const DrawnTile> drawn_tile, int parent);

    int size() const { return static_cast<int>(nodes_.size()); }
    const DrawnTile* tile(int node) const {
        return node < 0 ? nullptr : nodes_[node].drawn_tile.get();
    }
    /// Null if the tile is not drawn.
    std::shared_ptr<const DrawnTile> share(const dataset::TileKey& key) const;
    const DrawnTile* find(const dataset::TileKey& key) const { return share(key).get(); }

    /// The deepest tile over all of the cell of a quadtree that has this side and holds this
    /// point, starting from a node that is known to be over it. Past the data, the nearest drawn
    /// tile counts.
    Location locate(geo::LatticePoint inside, double side, int from_node = -1) const;
    /// The deepest tile over a point, or null.
    const DrawnTile* tile_over(geo::LatticePoint point) const {
        return tile(locate(point, 0).node);
    }
    /// Those that a rectangle overlaps. The list ends at the first that is smaller than
    /// `least_side`, and that one has no tile.
    std::vector<Piece> pieces(const geo::LatticeRect& rect, double least_side = 0) const;

    /// The same for the same point, whatever asks. 0 with no pyramid.
    double height_m(geo::LatticePoint point) const;
    double step_m() const { return step_m_; }

    bool operator==(const TileTree&) const = default;

private:
    struct Node {
        std::shared_ptr<const DrawnTile> drawn_tile;
        std::array<int, 16> children;
        bool has_children = false;

        bool operator==(const Node&) const = default;
    };

    /// False once the list has ended.
    bool add_pieces(int node, const geo::LatticeRect& cell, bool is_divided,
                    const geo::LatticeRect& rect, double least_side,
                    std::vector<Piece>& found) const;

    std::vector<Node> nodes_;
    std::vector<int> roots_;
    geo::LatticeRect samples_;
    double offset_m_ = 0;
    double step_m_ = 0;
    double lowest_m_ = 0;
};

}  // namespace overfly::terrain
