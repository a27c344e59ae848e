#include "client/terrain/layer_batches.hpp"

#include <algorithm>
#include <map>
#include <ranges>

namespace overfly::terrain {
namespace {

using dataset::Kind;

/// Opaque pieces overlap by this share of a tile, so that rounding leaves no gap between them.
constexpr double piece_overlap = 1e-4;

/// Part of a triangle that is drawn from one tile, and fades from one.
struct FadingPiece {
    const DrawnTile* tile = nullptr;
    const DrawnTile* old = nullptr;
    geo::LatticeRect clip = everywhere;
};

/// What one layer has of one kind in a triangle.
struct Contact {
    int layer = -1;
    Cover cover = Cover::none;
    /// With no contact, one piece of no tile.
    std::vector<FadingPiece> pieces = std::vector<FadingPiece>(1);

    explicit operator bool() const { return cover != Cover::none; }
};

Contact contact_of(const std::vector<SceneLayer>& layers, int index, Kind kind,
                   const geo::LatticeRect& rect) {
    const SceneLayer& layer = layers[index];
    Contact contact{index, Cover::none, {}};
    double covered_px2 = 0;
    double found_px2 = 0;
    const auto area_of_part = [](const geo::LatticeRect& part) {
        return (part.u1 - part.u0) * (part.v1 - part.v0);
    };
    for (const TileTree::Piece& piece : layer.now->tree(kind).pieces(rect)) {
        const geo::LatticeRect part = overlap(rect, piece.cell);
        const Cover cover = piece.tile->cover(part);
        if (cover == Cover::none) continue;
        found_px2 += area_of_part(part);
        covered_px2 += cover == Cover::all ? area_of_part(part) : 0;
        const std::size_t count = contact.pieces.size();
        if (layer.before) {
            for (const TileTree::Piece& old : layer.before->tree(kind).pieces(part))
                contact.pieces.push_back({piece.tile, old.tile, overlap(piece.cell, old.cell)});
        }
        if (contact.pieces.size() == count)
            contact.pieces.push_back({piece.tile, piece.tile, piece.cell});
    }
    if (contact.pieces.empty()) return {};
    const double whole_px2 = (1 - 1e-5) * area_of_part(rect);
    contact.cover = covered_px2 >= whole_px2 ? Cover::all : Cover::part;
    const FadingPiece first = contact.pieces.front();
    const auto is_alike = [&](const FadingPiece& piece) {
        return piece.tile == first.tile && piece.old == first.old;
    };
    if (found_px2 >= whole_px2 && std::ranges::all_of(contact.pieces, is_alike))
        contact.pieces = {{first.tile, first.old}};
    return contact;
}

class Grouper {
public:
    Grouper(const Mesh& mesh, const std::vector<SceneLayer>& layers)
        : mesh_(mesh), layers_(layers), count_(static_cast<int>(layers.size())) {}

    std::vector<SurfaceGroup> run() {
        for (const int leaf : mesh_.leaves) {
            leaf_ = leaf;
            find_contacts(mesh_.triangles[leaf]);
            add_passes();
        }
        return std::move(groups_);
    }

private:
    struct Touch {
        int layer;
        Contact imagery;
        Contact heights;
    };

    /// From the top down, as far as anything shows.
    void find_contacts(const Mesh::Triangle& triangle) {
        touches_.clear();
        base_imagery_ = {};
        base_heights_ = {};
        const geo::LatticeRect bounds = mesh_.bounds_of(triangle);
        for (int index = count_ - 1; index >= 0 && !(base_imagery_ && base_heights_); --index) {
            const SceneLayer& layer = layers_[index];
            const LayerPlace& place = *layer.now->place;
            if (!place.reaches(bounds)) continue;
            const geo::LatticeRect rect =
                geo::bounds_of(std::array{place.to_layer(mesh_.vertices[triangle.apex].point),
                                          place.to_layer(mesh_.vertices[triangle.left].point),
                                          place.to_layer(mesh_.vertices[triangle.right].point)});
            Touch touch{index};
            if (!base_imagery_) touch.imagery = contact_of(layers_, index, Kind::imagery, rect);
            if (!base_heights_ && !layer.leaves)
                touch.heights = contact_of(layers_, index, Kind::heights, rect);
            if (touch.imagery.cover == Cover::all && layer.is_opaque())
                std::swap(base_imagery_, touch.imagery);
            // What a new layer fades in over keeps its own shading.
            if (touch.heights.cover == Cover::all && !(layer.arrives && touch.imagery))
                std::swap(base_heights_, touch.heights);
            if (touch.imagery || touch.heights) touches_.push_back(std::move(touch));
        }
    }

    void add_passes() {
        const bool has_base = base_imagery_ || base_heights_;
        if (has_base) add(base_imagery_, base_heights_, Edges::none, 0);
        // Where no heights cover the triangle, the top ones that reach into it shade all of it.
        const auto highest = std::ranges::find_if(
            touches_, [](const Touch& touch) { return static_cast<bool>(touch.heights); });
        const Contact& shading =
            base_heights_ || highest == touches_.end() ? base_heights_ : highest->heights;
        int grounds = 0;
        for (const Touch& touch : std::views::reverse(touches_)) {
            const SceneLayer& layer = layers_[touch.layer];
            const Contact& heights = touch.heights ? touch.heights : shading;
            if (!has_base && !layer.now->is_drape && !layer.leaves) {
                add(touch.imagery, heights, touch.heights ? Edges::either : Edges::imagery,
                    touch.layer);
                if (++grounds == 1 && touches_.size() == 1) return;
            } else if (touch.heights && !touch.imagery) {
                add(base_imagery_, touch.heights, Edges::heights, count_ + touch.layer);
            }
            if (!touch.imagery || !(has_base || grounds > 0)) continue;
            add(touch.imagery, heights,
                touch.imagery.cover == Cover::all ? Edges::none : Edges::imagery,
                2 * count_ + touch.layer, /*blends=*/true);
        }
    }

    void add(const Contact& imagery, const Contact& heights, Edges edges, int rank,
             bool blends = false) {
        const bool is_opaque = !blends || layers_[imagery.layer].is_opaque();
        const auto clip_of = [&](const FadingPiece& piece) {
            if (!piece.tile || !is_opaque) return piece.clip;
            return piece.clip.grown(piece_overlap * piece.tile->area.longest_side());
        };
        for (const FadingPiece& colours : imagery.pieces) {
            for (const FadingPiece& normals : heights.pieces) {
                if (imagery.layer == heights.layer && overlap(colours.clip, normals.clip).empty())
                    continue;
                const Surface surface{.imagery = colours.tile,
                                      .heights = normals.tile,
                                      .old_imagery = colours.old,
                                      .old_heights = normals.old,
                                      .edges = edges,
                                      .layers = {imagery ? imagery.layer : heights.layer,
                                                 heights ? heights.layer : imagery.layer},
                                      .clips = {clip_of(colours), clip_of(normals)},
                                      .rank = rank,
                                      .lies_on_ground = rank >= count_,
                                      .blends = !is_opaque};
                if (groups_.empty() || groups_[last_].surface != surface) {
                    const auto [entry, is_new] = group_of_.try_emplace(surface, groups_.size());
                    if (is_new) groups_.push_back({surface, {}});
                    last_ = entry->second;
                }
                groups_[last_].leaves.push_back(leaf_);
            }
        }
    }

    const Mesh& mesh_;
    const std::vector<SceneLayer>& layers_;
    int count_;
    std::vector<SurfaceGroup> groups_;
    std::map<Surface, std::size_t> group_of_;
    std::size_t last_ = 0;

    // Of the leaf in hand. The base is the top layer that hides all of it; the touches lie above.
    int leaf_ = 0;
    Contact base_imagery_;
    Contact base_heights_;
    std::vector<Touch> touches_;
};

}  // namespace

std::vector<SurfaceGroup> group_by_layers(const Mesh& mesh, const std::vector<SceneLayer>& layers) {
    return Grouper(mesh, layers).run();
}

}  // namespace overfly::terrain
