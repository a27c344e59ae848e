#include "client/terrain/tile_builder.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "client/stream/demand.hpp"
#include "client/terrain/mesh_errors.hpp"
#include "client/terrain/textures.hpp"

namespace overfly::terrain {
namespace {

using dataset::Kind;
using dataset::TileKey;

/// Where few coefficients have arrived, one that has not may be many RMS errors from zero.
constexpr float slack_per_rms = 5;
/// Codebooks hold about every second sample of their imagery, and beside them so do the normals,
/// unless that would leave them further apart on screen than this.
constexpr double widest_packed_normals_px = 3;

/// Past the outermost tiles there is nothing to fill the apron with but the drawn tile's own edge.
template <typename T>
void repeat_outer_edges(Raster<T>& samples, const TileKey& key, const Rect& tiles) {
    const int side = samples.width();
    const Rect known{key.x == tiles.x0 ? apron : 0, key.y == tiles.y0 ? apron : 0,
                     key.x + 1 == tiles.x1 ? side - apron : side,
                     key.y + 1 == tiles.y1 ? side - apron : side};
    for (int y = known.y0; y < known.y1; ++y) {
        T* row = samples.row(y);
        std::fill(row, row + known.x0, row[known.x0]);
        std::fill(row + known.x1, row + side, row[known.x1 - 1]);
    }
    for (int y = 0; y < side; ++y) {
        const int nearest = std::clamp(y, known.y0, known.y1 - 1);
        if (nearest != y) std::copy_n(samples.row(nearest), side, samples.row(y));
    }
}

}  // namespace

/// One build. Its jobs write only their own tile's entry, and read others' from an earlier stage.
class TileBuilder::Pass {
public:
    Pass(TileBuilder& builder, const Selection& selection, const stream::TileSet& tiles,
         const Settings& settings, const camera::Lens& lens)
        : site_(builder.site_),
          kind_(builder.kind_),
          executor_(builder.executor_),
          pyramid_(*site_.manifest().pyramid(kind_)),
          selection_(selection),
          settings_(settings),
          px_at_one_m_(lens.focal_px() * site_.pixel_m(site_.bounds().centre())),
          usage_(usage_of(selection, tiles)),
          entries_(selection.tiles.size(), nullptr) {
        for (std::size_t index = 0; index < entries_.size(); ++index) {
            if (is_drawn(static_cast<int>(index)))
                entries_[index] = &builder.entries_[selection.tiles[index].key];
        }
        std::erase_if(builder.entries_, [&](const auto& entry) {
            const auto selected = selection.index.find(entry.first);
            return selected == selection.index.end() || !entries_[selected->second];
        });
    }

    std::shared_ptr<const TileTree> run(BuildWork& work) {
        std::vector<int> stale;
        for (int index = 0; index < std::ssize(entries_); ++index) {
            if (!entries_[index]) continue;
            const auto& held = entries_[index]->coefficients;
            if ((held ? held->layers : stream::Layers{}) != usage_[index].layers)
                stale.push_back(index);
        }
        for_each(stale, &Pass::decode);
        for (int tier = pyramid_.tier_count - 1; tier >= 0; --tier) build_tier(tier);

        work = {static_cast<int>(stale.size()), tiles_made_, samples_synthesised_};
        auto tree = std::make_shared<TileTree>(pyramid_);
        std::vector<int> nodes(entries_.size());
        for (std::size_t index = 0; index < entries_.size(); ++index) {
            const Entry* entry = entries_[index];
            if (!entry) continue;
            const int parent = selection_.tiles[index].parent;
            nodes[index] = tree->add(entry->drawn_tile, parent < 0 ? -1 : nodes[parent]);
            work.ram_bytes += entry->drawn_tile->size_bytes() +
                              entry->bands.low->size() * entry->bands.low->front().size_bytes() +
                              (entry->coefficients ? entry->coefficients->size_bytes() : 0);
        }
        return tree;
    }

private:
    /// How a drawn tile's heights stand to its ground.
    struct Scale {
        SlopeFrames frames;
        float unit_slope;
    };

    /// A tile with no data of its own is still synthesised where its parent is about to be
    /// magnified: the wavelet enlarges it more smoothly than the GPU would, and as its neighbours
    /// do.
    bool is_drawn(int index) const {
        const SelectedTile& tile = selection_.tiles[index];
        if (tile.parent < 0) return usage_[index].tile != nullptr;
        if (!entries_[tile.parent]) return false;
        const Usage& parent = usage_[tile.parent];
        return usage_[index].tile ||
               (parent.layers[2] > 0 && parent.tile->header->validity.flags.empty());
    }

    void for_each(const std::vector<int>& indices, void (Pass::*job)(int)) {
        run_in_parallel(executor_, static_cast<int>(indices.size()),
                        [&](int i) { (this->*job)(indices[i]); });
    }

    void build_tier(int tier) {
        std::vector<int> indices;
        for (int index = 0; index < std::ssize(entries_); ++index) {
            if (entries_[index] && selection_.tiles[index].key.tier == tier)
                indices.push_back(index);
        }
        for_each(indices, &Pass::gather_bands);
        std::erase_if(indices, [&](int index) {
            const Entry& entry = *entries_[index];
            return entry.drawn_tile && entry.recipe == recipe_of(index) &&
                   entry.header == header_of(index) && !needs_new_texture(index) &&
                   entry.uncertainty == uncertainty_of(index);
        });
        // The site serves one thread, so the jobs get what they need of it beforehand.
        for (const int index : kind_ == Kind::heights ? indices : std::vector<int>{}) {
            const SelectedTile& tile = selection_.tiles[index];
            const geo::LatticeRect area = tile_area(pyramid_, tile.key);
            scales_[index] = {slope_frames(site_, area, tile.reduce),
                              unit_slope_of(site_, area, tile.reduce, settings_.exaggeration)};
        }
        for_each(indices, &Pass::make_tile);
    }

    void decode(int index) {
        const Usage& use = usage_[index];
        entries_[index]->coefficients = nullptr;
        if (use.layers == stream::Layers{}) return;
        try {
            entries_[index]->coefficients = std::make_shared<Coefficients>(
                decode_coefficients(pyramid_, kind_, *use.tile, use.layers));
        } catch (const Error& error) {
            throw stream::DamagedTile(selection_.tiles[index].key, error);
        }
    }

    std::shared_ptr<const dataset::TileHeader> header_of(int index) const {
        return usage_[index].tile ? usage_[index].tile->header : nullptr;
    }

    std::shared_ptr<const DrawnTile> parent_tile(int index) const {
        const int parent = selection_.tiles[index].parent;
        return parent < 0 ? nullptr : entries_[parent]->drawn_tile;
    }

    const Entry* neighbour(int index, int dx, int dy) const {
        const auto found = selection_.index.find(selection_.tiles[index].key.moved(dx, dy));
        return found == selection_.index.end() ? nullptr : entries_[found->second];
    }

    bool has_coarse_normals(int index) const {
        const SelectedTile& tile = selection_.tiles[index];
        const double sample_px = std::ldexp(sample_spacing(pyramid_, tile.key.tier), tile.reduce) *
                                 px_at_one_m_ / tile.distance_m;
        return texture_format(kind_, site_, settings_) == Texture::Format::packed_normals &&
               2 * sample_px < widest_packed_normals_px;
    }

    bool needs_new_texture(int index) const {
        const Entry& entry = *entries_[index];
        return entry.format != texture_format(kind_, site_, settings_) ||
               entry.coarse_normals != has_coarse_normals(index) ||
               (kind_ == Kind::heights && entry.exaggeration != settings_.exaggeration);
    }

    bool joins_tiles() const { return settings_.masks.smoothing == Smoothing::continuous; }

    float slack(int index, int band) const {
        return usage_[index].layers[band] > 0 ? slack_per_rms * std::sqrt(usage_[index].error(band))
                                              : 0;
    }

    /// By the tile's own header, or else by the nearest one above it.
    dataset::HeightRange range_of(TileKey key) const {
        for (; key.tier < pyramid_.tier_count; key = key.parent()) {
            const auto found = selection_.index.find(key);
            if (found == selection_.index.end()) continue;
            const stream::Tile* tile = usage_[found->second].tile;
            return tile ? tile->header->range : selection_.tiles[found->second].summary.range;
        }
        return pyramid_.range;
    }

    HeightUncertainty uncertainty_of(int index) const {
        HeightUncertainty uncertainty;
        if (kind_ != Kind::heights) return uncertainty;
        const SelectedTile& tile = selection_.tiles[index];
        const Usage& use = usage_[index];
        for (int i = 0; i < 9; ++i)
            uncertainty.ranges[i] = range_of(tile.key.moved(neighbour_dx(i), neighbour_dy(i)));

        const auto detail = [](const dataset::TileSummary& summary) {
            return summary.detail_energy[0] + summary.detail_energy[1];
        };
        for (std::size_t i = 0; i < uncertainty.errors.size(); ++i) {
            const bool whole = use.tile && std::ranges::none_of(
                                               entries_[index]->bands.masks, [&](const Mask& mask) {
                                                   return mask.weakens_cell(static_cast<int>(i));
                                               });
            uncertainty.errors[i] =
                use.error(0) + (whole ? use.error(1) + use.error(2) : detail(tile.summary));
            if (use.tile && use.tile->header->children[i])
                uncertainty.errors[i] += detail(*use.tile->header->children[i]);
        }
        return uncertainty;
    }

    LowBandRecipe low_recipe_of(int index, const TileMasks& masks) const {
        if (!usage_[index].owns_low()) return {};
        const auto joined = [&](int dx, int dy) {
            const Entry* next = neighbour(index, dx, dy);
            const bool owns = next && next->coefficients && next->coefficients->layers[0] > 0;
            return owns && joins_tiles() ? next->coefficients : nullptr;
        };
        LowBandRecipe recipe{
            entries_[index]->coefficients, {}, joined(1, 0), joined(0, 1), slack(index, 0)};
        std::copy(masks.begin() + low_level, masks.end(), recipe.masks.begin());
        return recipe;
    }

    Planes make_low(int index, const LowBandRecipe& recipe, const DrawnTile* parent) const {
        Planes from_parent;
        if (parent) {
            from_parent = low_from_parent(pyramid_.wavelet, *parent,
                                          selection_.tiles[index].key.index_in_parent(),
                                          {0, 0, low_side, low_side});
        }
        if (recipe.own) return compose_low_band(pyramid_.wavelet, recipe, from_parent);
        if (parent) return from_parent;
        const float middle = kind_ == Kind::imagery
                                 ? 128
                                 : static_cast<float>(pyramid_.range.low + pyramid_.range.high) / 2;
        Planes level(plane_count(kind_), Plane(low_side, low_side, middle));
        return level;
    }

    void gather_bands(int index) {
        Entry& entry = *entries_[index];
        const TileMasks masks = masks_of(selection_, usage_, index, settings_);
        const LowBandRecipe recipe = low_recipe_of(index, masks);
        const std::shared_ptr<const DrawnTile> parent =
            recipe.uses_parent() ? parent_tile(index) : nullptr;
        if (!entry.bands.low || recipe != entry.low_recipe || parent != entry.low_parent) {
            Planes low = make_low(index, recipe, parent.get());
            if (!entry.bands.low || low != *entry.bands.low) {
                entry.bands.low = std::make_shared<Planes>(std::move(low));
            }
            entry.low_recipe = recipe;
            entry.low_parent = parent;
        }
        entry.bands.coefficients = entry.coefficients;
        entry.bands.masks = {masks[0], masks[1]};
        entry.bands.slack = {slack(index, 2), slack(index, 1)};
    }

    TileRecipe recipe_of(int index) const {
        const SelectedTile& tile = selection_.tiles[index];
        TileRecipe recipe{.wavelet = pyramid_.wavelet,
                          .reduce = tile.reduce,
                          .joins_tiles = joins_tiles(),
                          .index_in_parent = tile.key.index_in_parent()};
        for (int i = 0; i < 9; ++i) {
            if (const Entry* entry = neighbour(index, neighbour_dx(i), neighbour_dy(i))) {
                recipe.tiles[i] = entry->bands;
            } else {
                recipe.parent = parent_tile(index);
            }
        }
        return recipe;
    }

    void set_validity(int index, DrawnTile& drawn_tile) const {
        const Entry& entry = *entries_[index];
        const std::shared_ptr<const dataset::TileHeader> header = header_of(index);
        if (header) {
            drawn_tile.set_validity(header->validity, site_,
                                    entry.header == header ? entry.drawn_tile.get() : nullptr);
            for (std::size_t i = 0; i < header->children.size(); ++i)
                drawn_tile.finest_cells |= header->children[i] ? 0 : 1 << i;
        } else {
            drawn_tile.valid = parent_tile(index)->valid;
        }
    }

    /// Returns whether any sample differs from the last drawn tile's.
    bool paint(int index, const TileRecipe& recipe, DrawnTile& drawn_tile) {
        const Entry& entry = *entries_[index];
        const DrawnTile* last = entry.drawn_tile && entry.drawn_tile->reduce == drawn_tile.reduce
                                    ? entry.drawn_tile.get()
                                    : nullptr;
        const int side = drawn_side(drawn_tile.reduce);
        if (kind_ == Kind::imagery) drawn_tile.colours = last ? last->colours : Image(side, side);
        if (kind_ == Kind::heights) drawn_tile.heights = last ? last->heights : Plane(side, side);
        for (const Rect& region : last ? changed_regions(entry.recipe, recipe)
                                       : std::vector{whole_region(drawn_tile.reduce)}) {
            synthesise_region(recipe, region, drawn_tile);
            samples_synthesised_ += region.width() * region.height()
                                    << 2 * (low_level - drawn_tile.reduce);
        }
        const Rect tiles = dataset::tiles_of(pyramid_.extent, drawn_tile.key.tier);
        if (kind_ == Kind::imagery) repeat_outer_edges(drawn_tile.colours, drawn_tile.key, tiles);
        if (kind_ == Kind::heights) repeat_outer_edges(drawn_tile.heights, drawn_tile.key, tiles);
        return !last || drawn_tile.colours != last->colours || drawn_tile.heights != last->heights;
    }

    void make_tile(int index) {
        Entry& entry = *entries_[index];
        const SelectedTile& tile = selection_.tiles[index];
        const TileRecipe recipe = recipe_of(index);
        DrawnTile drawn_tile{tile.key, tile.reduce, tile_area(pyramid_, tile.key)};
        set_validity(index, drawn_tile);
        bool changed = paint(index, recipe, drawn_tile) || entry.header != header_of(index) ||
                       needs_new_texture(index);
        entry.uncertainty = uncertainty_of(index);
        if (kind_ == Kind::heights) {
            drawn_tile.unit_slope = scales_.at(index).unit_slope;
            const double spacing_m =
                drawn_tile.unit_slope * pyramid_.step_m / settings_.exaggeration;
            HeightUncertainty at_walls = entry.uncertainty;
            for (float& error : at_walls.errors) error *= wall_error_share(spacing_m);
            Plane mended = without_ringing(drawn_tile.heights, at_walls, drawn_tile.unit_slope);
            if (mended != drawn_tile.heights) drawn_tile.mended_heights = std::move(mended);
            changed = changed || drawn_tile.mended_heights != entry.drawn_tile->mended_heights;
        }
        entry.recipe = recipe;
        entry.header = header_of(index);
        entry.format = texture_format(kind_, site_, settings_);
        entry.coarse_normals = has_coarse_normals(index);
        entry.exaggeration = settings_.exaggeration;
        if (!changed) return;

        if (kind_ == Kind::imagery) {
            drawn_tile.texture =
                std::make_shared<Texture>(colour_texture(drawn_tile.colours, entry.format));
        } else {
            drawn_tile.texture = std::make_shared<Texture>(
                normal_texture(drawn_tile.surface(), scales_.at(index).frames, entry.format,
                               entry.coarse_normals));
            drawn_tile.mesh_errors = mesh_errors_of(drawn_tile.surface());
        }
        entry.drawn_tile = std::make_shared<DrawnTile>(std::move(drawn_tile));
        ++tiles_made_;
    }

    const Site& site_;
    Kind kind_;
    Executor* executor_;
    const dataset::Pyramid& pyramid_;
    const Selection& selection_;
    const Settings& settings_;
    double px_at_one_m_;  ///< A grid pixel's size on screen from a metre away.
    std::vector<Usage> usage_;
    std::vector<Entry*> entries_;  ///< By selected tile; null for one with no drawn tile.
    std::unordered_map<int, Scale> scales_;
    std::atomic<int> tiles_made_ = 0;
    std::atomic<std::int64_t> samples_synthesised_ = 0;
};

std::shared_ptr<const TileTree> TileBuilder::build(const Selection& selection,
                                                   const stream::TileSet& tiles,
                                                   const Settings& settings,
                                                   const camera::Lens& lens) {
    if (!site_.manifest().pyramid(kind_)) return std::make_shared<TileTree>();
    return Pass(*this, selection, tiles, settings, lens).run(work_);
}

}  // namespace overfly::terrain
