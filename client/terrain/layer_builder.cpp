#include "client/terrain/layer_builder.hpp"

#include <algorithm>

#include "client/terrain/textures.hpp"

namespace overfly::terrain {
namespace {

using dataset::Kind;

void report_tiles(const Site& site, const Selection& selection, const stream::TileSet& tiles,
                  const Settings& settings, std::vector<TileReport>& reports) {
    const std::vector<Usage> usage = usage_of(selection, tiles);
    for (int index = 0; index < std::ssize(usage); ++index) {
        const SelectedTile& tile = selection.tiles[index];
        const TileMasks masks = masks_of(selection, usage, index, settings);
        int finest = 0;
        while (finest <= coarsest_level && masks[finest].form == Mask::Form::none) ++finest;
        if (finest > coarsest_level) continue;
        reports.push_back({tile.key, tile_area(*site.manifest().pyramid(tile.key.kind), tile.key),
                           dataset::levels_per_tier * tile.key.tier + finest, tile.in_view, masks});
    }
}

void report_codebooks(const Selection& selection, const TileTree& drawn_tiles,
                      std::vector<TileReport>& reports, ImageryBytes& bytes) {
    for (const SelectedTile& tile : selection.tiles) {
        const DrawnTile* drawn_tile = drawn_tiles.find(tile.key);
        if (!drawn_tile) continue;
        TileReport entry{tile.key, drawn_tile->area, 0, tile.in_view};
        for (const DrawnLevel& drawn : drawn_tile->codebook->levels) {
            if (drawn.key == tile.key) entry.masks[drawn.index] = drawn.mask;
        }
        const DrawnLevel& finest = drawn_tile->codebook->levels.front();
        entry.level = dataset::levels_per_tier * tile.key.tier + finest.index;
        if (finest.key != tile.key) continue;
        reports.push_back(entry);
        const std::size_t rim_bytes = finest.rim ? finest.rim->size() * sizeof(std::uint32_t) : 0;
        bytes.codebook += rim_bytes;
        bytes.codebook_corrected += rim_bytes;
    }
}

bool has_codebook_roots(const dataset::Pyramid& imagery, const stream::TileSet& tiles) {
    return std::ranges::all_of(imagery.roots, [&](const dataset::Root& root) {
        const stream::Tile* data = stream::find(tiles, root.key);
        return data && data->has_codebook_picture();
    });
}

std::size_t codebook_bytes(const Site& site, const SelectedTile& tile, const stream::TileSet& tiles,
                           bool corrected) {
    const stream::Tile* data = stream::find(tiles, tile.key);
    std::size_t total = 0;
    for (int level = codebook_level(tile); level < codebook::level_count; ++level) {
        if (data && data->codebook) {
            const codebook::LevelInfo& info = data->codebook->table[level];
            total += info.picture.gpu_bytes + (corrected ? info.error_map.gpu_bytes : 0);
        } else {
            total +=
                stream::typical_codebook_bytes(*site.manifest().imagery, tiles, level, corrected);
        }
    }
    return total;
}

void add_imagery_bytes(const Site& site, const Selection& imagery, const stream::TileSet& tiles,
                       ImageryBytes& bytes) {
    for (const SelectedTile& tile : imagery.tiles) {
        bytes.codebook += codebook_bytes(site, tile, tiles, false);
        bytes.codebook_corrected += codebook_bytes(site, tile, tiles, true);
        if (std::ranges::min(tile.children) >= 0) continue;  // It is covered, and not drawn.
        bytes.rgba += texture_bytes(Texture::Format::rgba, tile.reduce);
        bytes.dxt1 += texture_bytes(Texture::Format::dxt1, tile.reduce);
    }
}

}  // namespace

LayerBuilder::LayerBuilder(SharedManifest manifest, Executor* executor)
    : manifest_(std::move(manifest)),
      raised_(manifest_),
      site_(manifest_),
      imagery_builder_(site_, Kind::imagery, executor),
      codebook_builder_(site_),
      heights_builder_(site_, Kind::heights, executor) {
    clear();
}

void LayerBuilder::place(const SharedManifest& common, double offset_m, double exaggeration) {
    if (offset_m != offset_m_ || exaggeration != exaggeration_) {
        if (std::exchange(offset_m_, offset_m) != offset_m) raised_ = raised(manifest_, offset_m);
        exaggeration_ = exaggeration;
        site_ = Site(exaggerated(raised_, exaggeration));
    }
    const auto extent_of = [](const dataset::Manifest& grid) {
        return (grid.imagery ? grid.imagery : grid.heights)->extent;
    };
    const SharedManifest before = std::exchange(common_, common);
    if (before && before->grid == common->grid && extent_of(*before) == extent_of(*common)) return;
    place_ = common->grid == manifest_->grid ? std::make_shared<LayerPlace>(site_)
                                             : std::make_shared<LayerPlace>(common, manifest_);
}

Layer LayerBuilder::layer(int id, const stream::TileSet& tiles, bool footprints) {
    Layer layer{
        .id = id, .manifest = raised_, .place = place_, .imagery = trees_[0], .heights = trees_[1]};
    for (const Kind kind : {Kind::imagery, Kind::heights}) {
        const std::optional<dataset::Pyramid>& pyramid = manifest_->pyramid(kind);
        if (!pyramid || !footprints) continue;
        auto& footprint = footprints_[static_cast<int>(kind)];
        if (!footprint || !footprint->is_current(*pyramid, tiles))
            footprint = std::make_shared<Footprint>(site_, kind, tiles);
        layer.footprints[static_cast<int>(kind)] = footprint;
    }
    return layer;
}

bool LayerBuilder::draws_codebooks(const Settings& settings, const stream::TileSet& tiles) const {
    return textures_of(site_, settings) != Textures::jpeg2000 &&
           has_codebook_roots(*manifest_->imagery, tiles);
}

void LayerBuilder::select(Kind kind, double coarseness, bool keeps, const camera::View& view,
                          const Settings& settings, const stream::TileSet& tiles,
                          const Surroundings& surroundings, Memory& memory) {
    Settings drawn = settings;
    if (kind == Kind::imagery && !draws_codebooks(settings, tiles))
        drawn.textures = Textures::jpeg2000;
    const int index = static_cast<int>(kind);
    selections_[index] = select_tiles_at(coarseness, kind, site_, view, drawn, tiles, surroundings,
                                         keeps ? trees_[index].get() : nullptr);
    memory.add(selections_[index], site_, drawn, tiles);
}

std::shared_ptr<const TileTree> LayerBuilder::build(Kind kind, const camera::View& view,
                                                    const Settings& settings,
                                                    const stream::TileSet& tiles) {
    if (kind == Kind::heights)
        return trees_[1] = heights_builder_.build(selections_[1], tiles, settings);
    // The form that is not drawn is built of no tiles, which frees what it held.
    const bool codebooks = draws_codebooks(settings, tiles);
    const Selection none;
    const auto decoded = imagery_builder_.build(codebooks ? none : selections_[0], tiles, settings);
    const auto compressed =
        codebook_builder_.build(codebooks ? selections_[0] : none, tiles, settings, view.lens());
    return trees_[0] = codebooks ? compressed : decoded;
}

void LayerBuilder::clear() {
    selections_ = {};
    trees_ = {imagery_builder_.build({}, {}, {}), heights_builder_.build({}, {}, {})};
    codebook_builder_.build({}, {}, {}, {});
}

std::vector<TileReport> LayerBuilder::report(const Settings& settings, const stream::TileSet& tiles,
                                             Scene& scene) const {
    std::vector<TileReport> reports;
    add_imagery_bytes(site_, selections_[0], tiles, scene.imagery_bytes);
    if (draws_codebooks(settings, tiles)) {
        report_codebooks(selections_[0], *trees_[0], reports, scene.imagery_bytes);
    } else {
        report_tiles(site_, selections_[0], tiles, settings, reports);
    }
    report_tiles(site_, selections_[1], tiles, settings, reports);
    scene.tile_count += reports.size();

    const BuildWork& work = imagery_builder_.work();
    scene.work.tiles_decoded += work.tiles_decoded;
    scene.work.tiles_made += work.tiles_made;
    scene.work.samples_synthesised += work.samples_synthesised;
    scene.work.ram_bytes += work.ram_bytes + heights_builder_.work().ram_bytes;
    return reports;
}

}  // namespace overfly::terrain
