#include "client/terrain/scene_builder.hpp"

#include "client/terrain/picking.hpp"

namespace overfly::terrain {
namespace {

using dataset::Kind;

constexpr MeshTolerance outline_tolerance{.error_px = 3, .max_triangles = 40'000};

void report(const Site& site, const Selection& selection, const stream::TileSet& tiles,
            const Settings& settings, Scene& scene) {
    const std::vector<Usage> usage = usage_of(selection, tiles);
    for (int index = 0; index < std::ssize(usage); ++index) {
        const SelectedTile& tile = selection.tiles[index];
        const TileMasks masks = masks_of(selection, usage, index, settings);
        int finest = 0;
        while (finest <= coarsest_level && masks[finest].form == Mask::Form::none) ++finest;
        if (finest > coarsest_level) continue;
        scene.tiles.push_back(
            {tile.key, tile_area(*site.manifest().pyramid(tile.key.kind), tile.key),
             dataset::levels_per_tier * tile.key.tier + finest, tile.in_view, masks});
    }
}

/// Starts near the last mesh's tolerance when that was held back by the triangle limit, and eases
/// off toward the limit, so that the density does not swing from scene to scene.
MeshTolerance next_tolerance(const Settings& settings, const Mesh* last) {
    MeshTolerance tolerance{settings.mesh_error_px, settings.max_triangles};
    if (!last) return tolerance;
    const double used = static_cast<double>(last->triangles.size()) / 2 / settings.max_triangles;
    const double easing = used < 0.65 ? std::max(used / 0.8, 0.25) : 1;
    tolerance.error_px = std::max(tolerance.error_px, last->error_px * easing);
    return tolerance;
}

}  // namespace

SceneBuilder::SceneBuilder(std::shared_ptr<const dataset::Manifest> manifest)
    : site_(std::move(manifest)),
      imagery_builder_(site_, Kind::imagery),
      heights_builder_(site_, Kind::heights) {}

Selection SceneBuilder::update_heights(const camera::View& view, const Settings& settings,
                                       const stream::TileSet& tiles, bool follows) {
    Selection selection = select_tiles(Kind::heights, site_, view, settings, tiles, *heights_,
                                       follows ? heights_.get() : nullptr);
    heights_ = heights_builder_.build(selection, tiles, settings);
    return selection;
}

std::shared_ptr<const Mesh> SceneBuilder::outline(const camera::View& view,
                                                  const Settings& settings,
                                                  const stream::TileSet& tiles) {
    update_heights(view, settings, tiles, mesh_ && settings.view_margin > 0);
    return std::make_shared<Mesh>(
        build_mesh(site_, view, outline_tolerance, std::make_shared<PageTree>(), heights_));
}

std::shared_ptr<const Scene> SceneBuilder::build(const camera::View& view, const Settings& settings,
                                                 const stream::TileSet& tiles, bool follows) {
    const std::shared_ptr<const Mesh> old = follows ? mesh_ : nullptr;
    const Selection heights = update_heights(view, settings, tiles, old != nullptr);
    const Selection imagery = select_tiles(Kind::imagery, site_, view, settings, tiles, *heights_,
                                           old ? old->imagery.get() : nullptr);
    mesh_ = std::make_shared<Mesh>(build_mesh(site_, view, next_tolerance(settings, old.get()),
                                              imagery_builder_.build(imagery, tiles, settings),
                                              heights_, old.get()));

    auto scene = std::make_shared<Scene>(make_scene(site_, view, mesh_, old.get()));
    report(site_, imagery, tiles, settings, *scene);
    report(site_, heights, tiles, settings, *scene);
    scene->focus = focus_of(site_, *heights_, view);
    scene->lit = settings.lit;
    scene->work = imagery_builder_.work();
    scene->work.ram_bytes += heights_builder_.work().ram_bytes;
    return scene;
}

}  // namespace overfly::terrain
