#pragma once

namespace overfly::ui {

/// Fills the window, behind everything else, with ridges at dawn.
void draw_backdrop();

/// Darkens the picture behind a card.
void draw_veil();

}  // namespace overfly::ui
