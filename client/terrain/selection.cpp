#include "client/terrain/selection.hpp"

#include <algorithm>
#include <cstring>
#include <optional>

#include "client/stream/demand.hpp"
#include "client/terrain/level_rule.hpp"
#include "client/terrain/textures.hpp"

namespace overfly::terrain {
namespace {

using dataset::TileKey;

constexpr double coarsening_step = 1.25;
constexpr double max_coarseness = 1e4;

/// Whether a tile has data in the cell of one child.
bool has_samples(const dataset::Validity& validity, int child) {
    const Rect cell = overlap(validity.bounds, Rect{0, 0, low_side, low_side}.moved(
                                                   child % dataset::children_per_side * low_side,
                                                   child / dataset::children_per_side * low_side));
    if (cell.empty() || validity.flags.empty()) return !cell.empty();
    for (int y = cell.y0; y < cell.y1; ++y) {
        if (std::memchr(&validity.flags.at(cell.x0, y), 255, cell.width())) return true;
    }
    return false;
}

/// The paper's tessellation: the tile under the focus, and l_h, l_m and l_l.
struct Tessellation {
    TileKey centre;
    std::array<int, 3> levels;

    /// Sets the tile's role and cutoff. False if the layout has no place for it.
    bool arrange(SelectedTile& tile) const {
        const int above = tile.key.tier - centre.tier;
        if (above < 0) return false;
        const int dx = tile.key.x - centre.x;
        const int dy = tile.key.y - centre.y;
        if (above == 0 && std::abs(dx) + std::abs(dy) <= 1) {
            tile.role = dx != 0 ? Role::beside : dy != 0 ? Role::above_or_below : Role::centre;
        }
        const int shift = dataset::levels_per_tier * above;
        const bool holds_part =
            Rect{centre.x - 1, centre.y - 1, centre.x + 2, centre.y + 2}.coarsened(shift).contains(
                tile.key.x, tile.key.y);
        if (!holds_part && tile.parent >= 0 && tile.cutoff >= low_level) return false;

        // A coarse level is drawn at the size that the view needs, so that the wavelet enlarges it.
        tile.reduce = holds_part ? 0 : std::min(tile.cutoff, 1);
        const int level = tile.role == Role::other ? levels[2] - shift
                                                   : levels[tile.role == Role::centre ? 0 : 1];
        tile.cutoff = std::max(level, tile.reduce);
        return true;
    }
};

class Selector {
public:
    Selector(const dataset::Pyramid& pyramid, const LevelRule& rule, const stream::TileSet& tiles,
             const TileTree* kept)
        : pyramid_(pyramid), rule_(rule), tiles_(tiles), kept_(kept) {}

    /// Descends to the tier that suits the distance of the focus.
    void lay_out_around(geo::LatticePoint focus, const Settings& settings) {
        SelectedTile tile;
        const auto holds_focus = [&](const TileKey& key) {
            return tile_area(pyramid_, key).contains(focus);
        };
        const auto root = std::ranges::find_if(pyramid_.roots, holds_focus, &dataset::Root::key);
        const dataset::Root& first = root == pyramid_.roots.end() ? pyramid_.roots[0] : *root;
        tile = assessed(first.key, first.summary);
        for (bool deeper = true; deeper;) {
            deeper = false;
            const stream::Tile* data = stream::find(tiles_, tile.key);
            for (int i = 0; i < 16 && data && !deeper; ++i) {
                if (!data->header->children[i] || !holds_focus(tile.key.child(i))) continue;
                const SelectedTile child = assessed(tile.key.child(i), *data->header->children[i]);
                deeper = child.cutoff < low_level;
                if (deeper) tile = child;
            }
        }
        const int high = tile.cutoff;
        layout_ = {tile.key, settings.levels.value_or(std::array{high, high + 1, high + 2})};
        selection_.outer_level = layout_->levels[2];
    }

    Selection run() {
        for (const dataset::Root& root : pyramid_.roots) {
            SelectedTile tile = assessed(root.key, root.summary);
            admit(tile);
            add(tile);
        }
        for (std::size_t index = 0; index < selection_.tiles.size(); ++index) {
            open(static_cast<int>(index));
        }
        for (SelectedTile& tile : selection_.tiles) close(tile);
        return std::move(selection_);
    }

private:
    SelectedTile assessed(const TileKey& key, const dataset::TileSummary& summary) const {
        SelectedTile tile{key, summary};
        tile.children.fill(-1);
        rule_.assess(tile);
        return tile;
    }

    bool admit(SelectedTile& tile) const {
        tile.reduce = std::min(tile.cutoff, 1);
        if (!layout_) return tile.cutoff < low_level;
        return layout_->arrange(tile);
    }

    void add(const SelectedTile& tile) {
        const int index = static_cast<int>(selection_.tiles.size());
        if (tile.parent >= 0)
            selection_.tiles[tile.parent].children[tile.key.index_in_parent()] = index;
        selection_.index.emplace(tile.key, index);
        selection_.tiles.push_back(tile);
    }

    void open(int index) {
        const SelectedTile parent = selection_.tiles[index];
        const stream::Tile* data = stream::find(tiles_, parent.key);
        // Heights can be smooth at one level and rough at the next, so they always look deeper.
        const bool may_descend = data && parent.key.tier > 0 &&
                                 (parent.reduce == 0 || parent.key.kind == dataset::Kind::heights);
        bool exposed = !may_descend && parent.near_view;
        std::uint16_t near_cells = exposed ? 0xffff : 0;
        for (int i = 0; may_descend && i < 16; ++i) {
            if (!data->header->children[i]) {
                // Where it has samples and no child, the tile is the finest that there is.
                if (!has_samples(data->header->validity, i)) continue;
                selection_.tiles[index].finest_cells |= 1 << i;
                exposed = exposed || (parent.near_view &&
                                      assessed(parent.key.child(i), parent.summary).near_view);
                continue;
            }
            SelectedTile child = assessed(parent.key.child(i), *data->header->children[i]);
            child.parent = index;
            if (child.near_view) near_cells |= 1 << i;
            const bool wanted = child.near_view || (kept_ && kept_->find(child.key));
            if (wanted && admit(child)) {
                add(child);
            } else {
                exposed |= child.near_view;
            }
        }
        selection_.tiles[index].exposed = exposed;
        selection_.tiles[index].near_cells = near_cells;
    }

    void close(SelectedTile& tile) const {
        const bool has_children = std::ranges::max(tile.children) >= 0;
        if (has_children) tile.reduce = 0;
        if (has_children && !layout_) tile.cutoff = 0;
        // A child that has no band 0 of its own shows its parent's picture.
        for (const int child : tile.children) {
            tile.exposed |= child >= 0 && selection_.tiles[child].near_view &&
                            shows_parent(selection_.tiles[child]);
        }
        for (int band = 0; band < dataset::band_count; ++band) {
            const bool drawn =
                band == 0 ? !shows_parent(tile) : stream::level_of_band(band) >= tile.cutoff;
            if (!drawn) tile.tolerance[band] = INFINITY;
        }
    }

    static bool shows_parent(const SelectedTile& tile) {
        return tile.parent >= 0 && (std::isinf(tile.tolerance[0]) ||
                                    (tile.role == Role::other && tile.cutoff >= low_level));
    }

    const dataset::Pyramid& pyramid_;
    const LevelRule& rule_;
    const stream::TileSet& tiles_;
    const TileTree* kept_;
    std::optional<Tessellation> layout_;
    Selection selection_;
};

}  // namespace

const SelectedTile* Selection::find(const TileKey& key) const {
    const auto entry = index.find(key);
    return entry == index.end() ? nullptr : &tiles[entry->second];
}

bool Selection::near_view(const TileKey& key) const {
    if (const SelectedTile* tile = find(key)) return tile->near_view;
    if (tiles.empty() || key.tier >= tiles[0].key.tier) return false;
    if (const SelectedTile* parent = find(key.parent())) {
        return (parent->near_cells >> key.index_in_parent() & 1) != 0;
    }
    return near_view(key.parent());
}

bool Selection::is_coarser_at(const TileKey& key) const {
    if (tiles.empty() || key.tier >= tiles[0].key.tier) return false;
    const SelectedTile* parent = find(key.parent());
    return parent ? (parent->finest_cells >> key.index_in_parent() & 1) != 0
                  : is_coarser_at(key.parent());
}

void Memory::add(const Selection& selection, const Site& site, const Settings& settings,
                 const stream::TileSet& tiles) {
    const Textures textures = textures_of(site, settings);
    for (const SelectedTile& tile : selection.tiles) {
        const dataset::Kind kind = tile.key.kind;
        if (kind == dataset::Kind::imagery && textures != Textures::jpeg2000) {
            for (int level = codebook_level(tile); level < codebook::level_count; ++level) {
                const std::size_t bytes =
                    stream::typical_codebook_bytes(*site.manifest().imagery, tiles, level,
                                                   textures == Textures::codebook_corrected);
                gpu_bytes += bytes;
                ram_bytes += bytes;
            }
            continue;
        }
        const std::size_t texture =
            texture_bytes(texture_format(kind, site, settings), tile.reduce);
        const std::size_t samples =
            static_cast<std::size_t>(drawn_side(tile.reduce)) * drawn_side(tile.reduce);
        gpu_bytes += texture;
        // Coefficients, the low band, and two sets of samples: the one drawn and the one that
        // replaces it.
        ram_bytes += plane_count(kind) * sizeof(float) * (samples + low_side * low_side) +
                     2 * (texture + samples * (kind == dataset::Kind::imagery ? 4 : 10));
    }
}

bool Memory::fits(dataset::Kind kind, const Site& site, const Settings& settings) const {
    // While one scene fades into the next, the GPU holds both. A quarter of the RAM is for the
    // compressed tiles and the mesh.
    const bool shared = site.manifest().imagery && site.manifest().heights;
    const double ram_share = !shared ? 1 : kind == dataset::Kind::imagery ? 0.7 : 0.3;
    return gpu_bytes <= settings.gpu_budget_bytes / (shared ? 4 : 2) &&
           static_cast<double>(ram_bytes) <=
               0.75 * ram_share * static_cast<double>(settings.ram_budget_bytes);
}

double coarsen_until(bool keeps, const std::function<bool(double, bool)>& fits) {
    if (keeps && fits(1, true)) return 1;
    double coarseness = 1;
    while (!fits(coarseness, false) && coarseness <= max_coarseness) coarseness *= coarsening_step;
    return coarseness;
}

Selection select_tiles_at(double coarseness, dataset::Kind kind, const Site& site,
                          const camera::View& view, const Settings& settings,
                          const stream::TileSet& tiles, const Surroundings& surroundings,
                          const TileTree* kept) {
    const std::optional<dataset::Pyramid>& pyramid = site.manifest().pyramid(kind);
    if (!pyramid) return {};
    const LevelRule rule(kind, site, view, settings, surroundings, coarseness);
    Selector selector(*pyramid, rule, tiles, kept);
    if (settings.layout == Layout::three_by_three)
        selector.lay_out_around(surroundings.focus(site, view), settings);
    return selector.run();
}

Selection select_tiles(dataset::Kind kind, const Site& site, const camera::View& view,
                       const Settings& settings, const stream::TileSet& tiles,
                       const Surroundings& surroundings, const TileTree* kept) {
    if (const LayerStack* stack = surroundings.stack()) {
        return select_tiles_at(stack->coarseness[static_cast<int>(kind)], kind, site, view,
                               settings, tiles, surroundings, kept);
    }
    Selection selection;
    coarsen_until(kept != nullptr, [&](double coarseness, bool keeps) {
        selection = select_tiles_at(coarseness, kind, site, view, settings, tiles, surroundings,
                                    keeps ? kept : nullptr);
        Memory memory;
        memory.add(selection, site, settings, tiles);
        return memory.fits(kind, site, settings);
    });
    return selection;
}

}  // namespace overfly::terrain
