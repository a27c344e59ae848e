#include "client/terrain/tile_tree.hpp"

#include "client/terrain/site.hpp"

namespace overfly::terrain {

TileTree::TileTree(const dataset::Pyramid& pyramid)
    : offset_m_(pyramid.offset_m),
      step_m_(pyramid.step_m),
      lowest_m_(pyramid.offset_m + pyramid.step_m * pyramid.range.low) {
    const double spacing = sample_spacing(pyramid, 0);
    const Rect& extent = pyramid.extent;
    samples_ = {extent.x0 * spacing, extent.y0 * spacing, (extent.x1 - 0.5) * spacing,
                (extent.y1 - 0.5) * spacing};
}

int TileTree::add(std::shared_ptr<const DrawnTile> drawn_tile, int parent) {
    const int node = size();
    if (parent < 0) {
        roots_.push_back(node);
    } else {
        nodes_[parent].children[drawn_tile->key.index_in_parent()] = node;
        nodes_[parent].has_children = true;
    }
    nodes_.push_back({std::move(drawn_tile)});
    nodes_.back().children.fill(-1);
    return node;
}

std::shared_ptr<const DrawnTile> TileTree::share(const dataset::TileKey& key) const {
    for (int node : roots_) {
        const dataset::TileKey& root = nodes_[node].drawn_tile->key;
        int shift = dataset::levels_per_tier * (root.tier - key.tier);
        if (shift < 0 || key.x >> shift != root.x || key.y >> shift != root.y) continue;
        while (node >= 0 && (shift -= dataset::levels_per_tier) >= 0) {
            const dataset::TileKey step{key.kind, 0, key.x >> shift, key.y >> shift};
            node = nodes_[node].children[step.index_in_parent()];
        }
        return node < 0 ? nullptr : nodes_[node].drawn_tile;
    }
    return nullptr;
}

TileTree::Location TileTree::locate(geo::LatticePoint inside, double side, int from_node) const {
    if (roots_.empty()) return {-1, true};
    inside = samples_.clamp(inside);
    int node = from_node;
    if (node < 0) {
        if (side > nodes_[roots_[0]].drawn_tile->area.longest_side()) return {-1, false};
        for (const int root : roots_) {
            const geo::LatticeRect& area = nodes_[root].drawn_tile->area;
            if (area.contains(inside) && inside.u < area.u1 && inside.v < area.v1) node = root;
        }
        if (node < 0) return {-1, true};
    }
    while (nodes_[node].has_children) {
        const geo::LatticeRect& area = nodes_[node].drawn_tile->area;
        const double child_side = area.longest_side() / dataset::children_per_side;
        if (side > child_side) return {node, false};
        const auto cell = [&](double offset) {
            return std::clamp(static_cast<int>(offset / child_side), 0,
                              dataset::children_per_side - 1);
        };
        const int child =
            nodes_[node].children[cell(inside.v - area.v0) * dataset::children_per_side +
                                  cell(inside.u - area.u0)];
        if (child < 0) break;
        node = child;
    }
    return {node, true};
}

std::vector<TileTree::Piece> TileTree::pieces(const geo::LatticeRect& rect,
                                              double least_side) const {
    // A rectangle that ends on a border, but for rounding, does not cross it.
    const geo::LatticeRect inner = rect.grown(-1e-7 * rect.longest_side());
    const geo::LatticePoint first = samples_.grown(-1e-7).clamp(inner.at(0, 0));
    const geo::LatticePoint last = samples_.grown(-1e-7).clamp(inner.at(1, 1));
    std::vector<Piece> found;
    for (const int root : roots_) {
        if (!add_pieces(root, nodes_[root].drawn_tile->area, nodes_[root].has_children,
                        {first.u, first.v, last.u, last.v}, least_side, found)) {
            break;
        }
    }
    return found;
}

bool TileTree::add_pieces(int node, const geo::LatticeRect& cell, bool is_divided,
                          const geo::LatticeRect& rect, double least_side,
                          std::vector<Piece>& found) const {
    if (rect.u1 < cell.u0 || rect.u0 >= cell.u1 || rect.v1 < cell.v0 || rect.v0 >= cell.v1)
        return true;
    if (cell.longest_side() < least_side * (1 - 1e-6)) {
        found.push_back({nullptr, cell});
        return false;
    }
    if (!is_divided) {
        found.push_back({tile(node),
                         {cell.u0 <= samples_.u0 ? -HUGE_VAL : cell.u0,
                          cell.v0 <= samples_.v0 ? -HUGE_VAL : cell.v0,
                          cell.u1 >= samples_.u1 ? HUGE_VAL : cell.u1,
                          cell.v1 >= samples_.v1 ? HUGE_VAL : cell.v1}});
        return true;
    }
    constexpr int across = dataset::children_per_side;
    const double side = cell.longest_side() / across;
    const auto index = [&](double offset) {
        return static_cast<int>(std::clamp(offset / side, 0.0, across - 1.0));
    };
    for (int y = index(rect.v0 - cell.v0); y <= index(rect.v1 - cell.v0); ++y) {
        for (int x = index(rect.u0 - cell.u0); x <= index(rect.u1 - cell.u0); ++x) {
            const int child = nodes_[node].children[y * across + x];
            const geo::LatticeRect part{cell.u0 + x * side, cell.v0 + y * side,
                                        cell.u0 + (x + 1) * side, cell.v0 + (y + 1) * side};
            if (!add_pieces(child < 0 ? node : child, part,
                            child >= 0 && nodes_[child].has_children, rect, least_side, found)) {
                return false;
            }
        }
    }
    return true;
}

double TileTree::height_m(geo::LatticePoint point) const {
    const DrawnTile* over = tile_over(point);
    return over ? offset_m_ + step_m_ * over->height_steps(point) : lowest_m_;
}

}  // namespace overfly::terrain
