#pragma once

#include <glm/vec2.hpp>

#include "client/terrain/difference.hpp"
#include "client/ui/fonts.hpp"

namespace overfly::ui {

/// A label's text is cut short after so many characters.
std::string label_text(const std::string& text);

/// Draws the window's labels and keys into pictures, with no window.
class Lettering {
public:
    /// The text is as large in a picture of that height as in a window of 720 pixels, or larger.
    explicit Lettering(int height_px)
        : scale_(std::max(static_cast<float>(height_px) / 720, 1.F)) {}

    /// Of a label's box, with the gap below it.
    glm::dvec2 size_px(const std::string& text);
    /// Centred above a point.
    void draw_label(Image& picture, const glm::dvec2& point_px, const std::string& text,
                    float opacity);
    /// At the bottom, with the text for its two ends.
    void draw_key(Image& picture, const terrain::DifferenceScale& scale, const std::string& lower,
                  const std::string& higher);

private:
    const Raster<std::uint8_t>& drawn(const std::string& text);

    float scale_;
    Fonts fonts_;
    std::map<std::string, Raster<std::uint8_t>> texts_;
};

}  // namespace overfly::ui
