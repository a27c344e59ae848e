#pragma once

#include <array>
#include <memory>
#include <vector>

#include "client/terrain/page.hpp"

namespace overfly::terrain {

/// The pages of one pyramid that are drawn together. Ground is drawn from the deepest page over it.
class PageTree {
public:
    struct Location {
        int node = -1;  ///< -1 for no page.
        /// No other page draws any of the cell.
        bool settled = false;
    };

    /// A tree with no pages, for a pyramid that is not there.
    PageTree() = default;
    explicit PageTree(const dataset::Pyramid& pyramid);

    /// A page's parent must be added before it; -1 makes a root. Returns its node.
    int add(std::shared_ptr<const Page> page, int parent);

    int size() const { return static_cast<int>(nodes_.size()); }
    const Page* page(int node) const { return node < 0 ? nullptr : nodes_[node].page.get(); }
    /// Null if the tile has no page.
    std::shared_ptr<const Page> share(const dataset::TileKey& key) const;
    const Page* find(const dataset::TileKey& key) const { return share(key).get(); }

    /// The deepest page over all of the cell of a quadtree that has this side and holds this point,
    /// starting from a node that is known to be over it. Past the data, the nearest page counts.
    Location locate(geo::LatticePoint inside, double side, int from_node = -1) const;

    /// The same for the same point, whatever asks. 0 with no pyramid.
    double height_m(geo::LatticePoint point) const;
    double step_m() const { return step_m_; }

    bool operator==(const PageTree&) const = default;

private:
    struct Node {
        std::shared_ptr<const Page> page;
        std::array<int, 16> children;
        bool has_children = false;

        bool operator==(const Node&) const = default;
    };

    std::vector<Node> nodes_;
    std::vector<int> roots_;
    geo::LatticeRect samples_;
    double offset_m_ = 0;
    double step_m_ = 0;
    double lowest_m_ = 0;
};

}  // namespace overfly::terrain
