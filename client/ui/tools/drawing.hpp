#pragma once

#include <string>

#include <glm/vec2.hpp>

#include "client/navigation/wording.hpp"
#include "client/queries/query.hpp"
#include "client/ui/widgets.hpp"

namespace overfly::ui::tools {

/// The gap between the window's edges and what floats over the picture, in lines of text.
constexpr float margin_em = 0.6F;

constexpr ImU32 casing_colour = IM_COL32(10, 14, 20, 220);
constexpr ImU32 north_colour = IM_COL32(240, 92, 80, 255);

inline ImVec2 to_imgui(const glm::dvec2& point) {
    return {static_cast<float>(point.x), static_cast<float>(point.y)};
}
inline glm::dvec2 from_imgui(const ImVec2& point) {
    return {point.x, point.y};
}

/// A dot with a dark rim, which shows on any ground.
void draw_dot(ImDrawList& list, const glm::dvec2& centre_px, float radius_px, ImU32 colour);

/// A literal() on a dark label, centred above a point of the picture.
void draw_tag(const glm::dvec2& point_px, const std::string& text, float opacity = 1);
/// Its size, with the gap below it.
glm::dvec2 tag_size_px(const std::string& text);

/// One of `count` buttons of equal width that fill a line. True when it is pressed.
bool line_button(const char* label, int index, int count, bool enabled = true,
                 bool primary = false);

/// A length that is typed in the user's units. Returns whether a new one has been entered.
bool length_field(const char* label, double& length_m, navigation::Units units);

/// A bar for a query that is running, or the reason why it has failed. It may be null.
void lay_out_query(const queries::Query* query);

/// A row() that leaves room for a cross_button() beside it.
bool short_row(std::string_view text, std::string_view detail, bool selected = false);

/// A small cross that deletes something, as wide as a control is high.
bool cross_button(const char* explanation);

}  // namespace overfly::ui::tools
