#include "client/terrain/surroundings.hpp"

#include "client/terrain/picking.hpp"

namespace overfly::terrain {

Surroundings::Surroundings(const LayerStack& stack, const Layer& layer, const Hiding& hiding)
    : heights_(layer.heights.get()),
      stack_(stack.is_single ? nullptr : &stack),
      layer_(&layer),
      hiding_(hiding) {}

double Surroundings::height_m(geo::LatticePoint point) const {
    if (!stack_) return heights_->height_m(point);
    const std::array<geo::LatticeRect, 2>& bounds = layer_->place->bounds;
    return stack_->height_m(
        layer_->place->to_common(bounds[bounds[0].empty() ? 1 : 0].clamp(point)));
}

geo::LatticePoint Surroundings::focus(const Site& site, const camera::View& view) const {
    if (!stack_) return focus_of(site, std::bind_front(&TileTree::height_m, heights_), view);
    return site.bounds().clamp(layer_->place->to_layer(layer_->place->nearest(stack_->focus)));
}

Cover Surroundings::hidden(dataset::Kind kind, const geo::LatticeRect& area) const {
    if (!stack_) return Cover::none;
    if (hiding_.all[static_cast<int>(kind)]) return Cover::all;
    const geo::LatticeRect common = layer_->place->to_common(area);
    Cover cover = Cover::none;
    const std::ptrdiff_t end = std::ssize(stack_->layers) - hiding_.bare_layers;
    for (std::ptrdiff_t index = layer_ - stack_->layers.data() + 1; index < end; ++index) {
        const Layer& above = stack_->layers[index];
        if (!above.hides(kind) || !above.place->reaches(common)) continue;
        cover = Cover::part;
        const auto holds = [&](const geo::LatticeRect& rect) { return rect.contains(common); };
        if (std::ranges::none_of(above.place->areas, holds)) continue;
        // By way of its corners, since the rectangle around them is larger.
        std::array corners{area.at(0, 0), area.at(1, 0), area.at(0, 1), area.at(1, 1)};
        for (geo::LatticePoint& corner : corners)
            corner = above.place->to_layer(layer_->place->to_common(corner));
        if (above.footprint(kind)->covers(geo::bounds_of(corners))) return Cover::all;
    }
    return cover;
}

}  // namespace overfly::terrain
