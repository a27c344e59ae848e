#include "client/ui/tools/context.hpp"

#include <algorithm>
#include <cmath>

#include "client/camera/globe.hpp"
#include "client/navigation/bookmarks.hpp"
#include "client/terrain/picking.hpp"
#include "common/base/error.hpp"
#include "common/platform/user_folders.hpp"

namespace overfly::ui::tools {

std::optional<geo::Place> Context::place_at(const glm::dvec2& point_px) const {
    const auto position = ground.pick(view().eye(), view().ray(point_px.x, point_px.y));
    if (!position) return std::nullopt;
    return grounded(ground.world.place(*position));
}

geo::Place Context::grounded(geo::Place place) const {
    place.height_m = ground.height_m(place) / ground.exaggeration;
    return place;
}

std::optional<glm::dvec2> Context::picture_point(const geo::Place& place) const {
    const glm::dvec3 position =
        ground.world.position({place.east, place.north, ground.height_m(place)});
    const glm::dvec3 seen = (position - view().eye()) * view().axes();
    if (seen.z <= 0) return std::nullopt;
    const camera::Lens& lens = view().lens();
    return glm::dvec2(lens.width_px, lens.height_px) / 2.0 +
           glm::dvec2(seen.x, -seen.y) * (lens.focal_px() / seen.z);
}

std::optional<terrain::Elevation> Context::elevation_at(const geo::Place& place) const {
    if (!scene || scene->manifest->grid != manifest().grid) return std::nullopt;
    return scene->mesh->layers->elevation_at(point_below(site, place));
}

void Context::frame(const terrain::Site& own, const dataset::SiteEntry& entry) const {
    editor.pause();
    navigator.fly_to(
        stretched(own.framing_pose(entry, view().lens(), state.layers.size() > 1 ? &site : nullptr),
                  1 / exaggeration),
        ground);
}

double Context::pixel_m(const geo::Place& place) const {
    const auto over = std::ranges::find_if(state.layers, [&](const engine::LayerState& layer) {
        return layer.is_drawn() && over_data(site_of(layer), place);
    });
    const engine::LayerState& layer = over == state.layers.end() ? state.front_layer() : *over;
    const geo::LatticePoint point = point_below(site_of(layer), place);
    double pixel_px = HUGE_VAL;
    for (const dataset::SiteEntry& entry : layer.sites) {
        if (terrain::area_of(entry.area).contains(point))
            pixel_px = std::min(pixel_px, entry.pixel_px);
    }
    return site_of(layer).pixel_m(point) * (std::isfinite(pixel_px) ? pixel_px : 1);
}

std::filesystem::path kept_file(const engine::State& state, const char* kind) {
    const std::filesystem::path folder = platform::data_folder();
    if (folder.empty()) return {};
    // The name of a bake of rasters changes whenever they are touched, and its title does not.
    const engine::LayerState& front = state.front_layer();
    return folder / kind / navigation::dataset_file_name(front.manifest->grid, front.title());
}

bool Context::attempt(const std::function<void()>& action) const {
    try {
        action();
        return true;
    } catch (const Error& error) {
        notices.warn(error.what());
        return false;
    }
}

}  // namespace overfly::ui::tools
