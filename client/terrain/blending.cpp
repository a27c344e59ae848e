#include "client/terrain/blending.hpp"

#include <algorithm>

#include "client/stream/demand.hpp"

namespace overfly::terrain {
namespace {

/// What a tile misses of band 1 or 2, by its header or else by its parent's summary.
float missing_detail(const Selection& selection, const std::vector<Usage>& usage,
                     const dataset::TileKey& key, int band) {
    if (const auto own = selection.index.find(key);
        own != selection.index.end() && usage[own->second].tile) {
        return usage[own->second].error(band) * usage[own->second].tile->data_share;
    }
    const auto parent = selection.index.find(key.parent());
    if (parent == selection.index.end() || !usage[parent->second].tile) return INFINITY;
    const auto& summary = usage[parent->second].tile->header->children[key.index_in_parent()];
    return summary ? summary->detail_energy[band - 1] : 0;
}

/// How much of a level the tile may keep at its border with each neighbour.
std::array<float, 9> border_weights(const Selection& selection, const std::vector<Usage>& usage,
                                    int index, int level, Layout layout) {
    const Usage& own = usage[index];
    const int band = stream::band_of_level(level);
    const auto error_with = [&](int layers) {
        return stream::band_error(*own.tile->header, own.tile->wavelet, band, layers);
    };
    // Band 0 fades into the parent's picture, and the others into nothing.
    const float full_error =
        band == 0 ? std::min(own.inherited_error, error_with(0)) : error_with(0);

    std::array<float, 9> weights{};
    weights.fill(1);
    for (int i = 0; i < 9; ++i) {
        const dataset::TileKey key =
            selection.tiles[index].key.moved(neighbour_dx(i), neighbour_dy(i));
        // Beside coarser imagery, band 0 meets the parent's picture. Finer levels are real data.
        const bool meets_parent =
            band == 0 && key.kind == dataset::Kind::imagery && selection.is_coarser_at(key);
        if (i == centre_index || !(selection.near_view(key) || meets_parent))
            continue;  // Nobody sees that border.
        const auto entry = selection.index.find(key);
        const bool draws =
            entry != selection.index.end() && selection.tiles[entry->second].cutoff <= level &&
            usage[entry->second].tile && (band > 0 || usage[entry->second].owns_low());
        // A layer has the same error target in every tile, so this is the error that the tile would
        // have if it were as far along as the neighbour.
        float neighbour_error =
            draws ? error_with(usage[entry->second].tile->layers_in_effect(band)) : INFINITY;
        if (band > 0 && layout == Layout::adaptive) {
            neighbour_error = std::min(
                neighbour_error, stream::likeness * missing_detail(selection, usage, key, band));
        }
        weights[i] = border_weight(full_error, own.error(band), neighbour_error);
    }
    return weights;
}

/// Outside the 3×3 layout, the paper's masks go by which sides lack the level.
Mask::Form paper_form(const std::array<float, 9>& weights) {
    const bool across = std::min(weights[centre_index - 1], weights[centre_index + 1]) == 0;
    const bool down = std::min(weights[centre_index - 3], weights[centre_index + 3]) == 0;
    if (across) return down ? Mask::Form::radial : Mask::Form::vertical;
    return down ? Mask::Form::horizontal : Mask::Form::whole;
}

Mask::Form paper_form(Role role, int level, int outer_level, const MaskSettings& settings) {
    const int left_alone = role == Role::centre ? settings.d_high : settings.d_middle;
    if (role == Role::other || level >= outer_level - left_alone) return Mask::Form::whole;
    if (role == Role::centre) return Mask::Form::radial;
    return role == Role::beside ? Mask::Form::horizontal : Mask::Form::vertical;
}

}  // namespace

float Usage::error(int band) const {
    if (band == 0 && !owns_low() && std::isfinite(inherited_error)) return inherited_error;
    return tile ? stream::band_error(*tile->header, tile->wavelet, band, layers[band]) : 0;
}

std::vector<Usage> usage_of(const Selection& selection, const stream::TileSet& tiles) {
    std::vector<Usage> usage;
    for (const SelectedTile& selected : selection.tiles) {
        Usage use{stream::find(tiles, selected.key)};
        if (selected.parent >= 0) {
            const Usage& parent = usage[selected.parent];
            const float factor =
                parent.tile
                    ? stream::error_factor_at(*parent.tile->header, selected.key.index_in_parent())
                    : 1;
            use.inherited_error = stream::rounding_error +
                                  factor * (parent.error(0) + parent.error(1) + parent.error(2));
        }
        for (int band = 0; use.tile && band < dataset::band_count; ++band) {
            if (std::isfinite(selected.tolerance[band])) use.layers[band] = use.tile->layers(band);
        }
        if (use.tile && !stream::prefers_own_low(*use.tile, use.layers[0], use.inherited_error)) {
            use.layers[0] = 0;
        }
        usage.push_back(use);
    }
    return usage;
}

Mask mask_among(const std::array<float, 9>& border_weights, const Selection& selection, int index,
                int level, const Settings& settings) {
    if (settings.masks.smoothing == Smoothing::continuous)
        return Mask::ramps(border_weights, settings.masks);
    if (settings.masks.smoothing == Smoothing::off || level == coarsest_level)
        return {Mask::Form::whole};
    return {.form = settings.layout == Layout::adaptive
                        ? paper_form(border_weights)
                        : paper_form(selection.tiles[index].role, level, selection.outer_level,
                                     settings.masks),
            .size = settings.masks.core};
}

TileMasks masks_of(const Selection& selection, const std::vector<Usage>& usage, int index,
                   const Settings& settings) {
    const SelectedTile& tile = selection.tiles[index];
    TileMasks masks;
    for (int level = tile.cutoff; level <= coarsest_level; ++level) {
        if (usage[index].layers[stream::band_of_level(level)] == 0) continue;
        masks[level] = mask_among(border_weights(selection, usage, index, level, settings.layout),
                                  selection, index, level, settings);
    }
    return masks;
}

}  // namespace overfly::terrain
