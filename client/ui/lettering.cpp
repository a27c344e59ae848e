#include "client/ui/lettering.hpp"

#include <algorithm>
#include <cmath>

#include "common/base/rect.hpp"

namespace overfly::ui {
namespace {

constexpr int longest_label = 40;
// In pixels at a scale of 1, as draw_tag() has them.
constexpr glm::dvec2 label_padding_px(6, 2);
constexpr double label_gap_px = 11;
constexpr glm::dvec2 key_size_px(272, 11);
constexpr Rgba label_ground{10, 14, 20, 220};
constexpr Rgba label_ink{232, 236, 241, 255};

void blend(Image& picture, int x, int y, Rgba colour, double opacity) {
    if (!Rect{0, 0, picture.width(), picture.height()}.contains(x, y)) return;
    Rgba& pixel = picture.at(x, y);
    for (const auto channel : {&Rgba::r, &Rgba::g, &Rgba::b}) {
        pixel.*channel = static_cast<std::uint8_t>(std::lround(
            std::lerp(1.0 * (pixel.*channel), 1.0 * (colour.*channel), opacity * colour.a / 255)));
    }
}

}  // namespace

std::string label_text(const std::string& text) {
    int count = 0;
    const auto end = std::ranges::find_if(
        text, [&](char byte) { return (byte & 0xC0) != 0x80 && ++count > longest_label; });
    return end == text.end() ? text : std::string(text.begin(), end) + "…";
}

const Raster<std::uint8_t>& Lettering::drawn(const std::string& text) {
    const auto [entry, is_new] = texts_.try_emplace(text);
    if (is_new) entry->second = fonts_.drawn(label_text(text), scale_);
    return entry->second;
}

glm::dvec2 Lettering::size_px(const std::string& text) {
    const Raster<std::uint8_t>& letters = drawn(text);
    return glm::dvec2(letters.width(), letters.height()) +
           1.0 * scale_ * (2.0 * label_padding_px + glm::dvec2(0, label_gap_px));
}

void Lettering::draw_label(Image& picture, const glm::dvec2& point_px, const std::string& text,
                           float opacity) {
    const Raster<std::uint8_t>& letters = drawn(text);
    const glm::ivec2 padding_px(1.0 * scale_ * label_padding_px);
    const glm::ivec2 box_px = glm::ivec2(letters.width(), letters.height()) + 2 * padding_px;
    const int left = static_cast<int>(std::lround(point_px.x - box_px.x / 2.0));
    const int top = static_cast<int>(std::lround(point_px.y - size_px(text).y));
    const double radius_px = 4.0 * scale_;
    for (int y = 0; y < box_px.y; ++y) {
        for (int x = 0; x < box_px.x; ++x) {
            const auto past = [&](int at, int size) {
                return std::max(std::abs(at + 0.5 - size / 2.0) - size / 2.0 + radius_px, 0.0);
            };
            const double cover = std::clamp(
                radius_px + 0.5 - std::hypot(past(x, box_px.x), past(y, box_px.y)), 0.0, 1.0);
            blend(picture, left + x, top + y, label_ground, cover * opacity);
        }
    }
    for (int y = 0; y < letters.height(); ++y) {
        for (int x = 0; x < letters.width(); ++x) {
            blend(picture, left + padding_px.x + x, top + padding_px.y + y, label_ink,
                  opacity * letters.at(x, y) / 255.0);
        }
    }
}

void Lettering::draw_key(Image& picture, const terrain::DifferenceScale& scale,
                         const std::string& lower, const std::string& higher) {
    const glm::ivec2 bar_px(1.0 * scale_ * key_size_px);
    // In a thumbnail it would hide the ground.
    if (picture.width() < 2 * bar_px.x) return;
    const int left = (picture.width() - bar_px.x) / 2;
    const int top = picture.height() - 2 * bar_px.y;
    for (int x = 0; x < bar_px.x; ++x) {
        const double change_m = scale.range_m * (2 * (x + 0.5) / bar_px.x - 1);
        for (int y = 0; y < bar_px.y; ++y) {
            blend(picture, left + x, top + y,
                  std::abs(change_m) < scale.threshold_m ? label_ground : scale.colour(change_m),
                  1);
        }
    }
    const double foot_px = top + scale_ * (label_gap_px - 2);
    draw_label(picture, {left + size_px(lower).x / 2, foot_px}, lower, 1);
    draw_label(picture, {left + bar_px.x - size_px(higher).x / 2, foot_px}, higher, 1);
}

}  // namespace overfly::ui
