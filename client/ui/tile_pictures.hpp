#pragma once

#include "client/terrain/scene.hpp"

namespace overfly::ui {

/// A map of the tiles of one kind, coloured by the finest level that each draws. At a `zoom` of 1
/// it shows all that are in view, around the focus.
void draw_tile_map(const terrain::Scene& scene, dataset::Kind kind, double zoom);

/// One level's masks of the tile under the focus and of its eight neighbours, from black to white.
void draw_masks(const terrain::Scene& scene, dataset::Kind kind, int level);

}  // namespace overfly::ui
