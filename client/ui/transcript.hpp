#pragma once

#include <string>
#include <vector>

#include "common/base/rect.hpp"

namespace overfly::ui {

/// Characters that follow each other on one line of the screen.
struct TextRun {
    std::string text;
    Rect box_px;
};

/// Reads the last frame's text back from the triangles that drew it, from back to front.
std::vector<TextRun> transcribe_frame();

}  // namespace overfly::ui
