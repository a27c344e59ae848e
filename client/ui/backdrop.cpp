#include "client/ui/backdrop.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include <glm/common.hpp>
#include <glm/gtc/noise.hpp>
#include <glm/vec3.hpp>
#include <imgui.h>

namespace overfly::ui {
namespace {

constexpr int ridge_count = 6;
constexpr int columns = 220;
constexpr float horizon = 0.6F;
constexpr glm::vec3 zenith(0.05F, 0.1F, 0.21F);
constexpr glm::vec3 midway(0.24F, 0.35F, 0.52F);
constexpr glm::vec3 glow(0.93F, 0.71F, 0.56F);
constexpr glm::vec3 far_rock(0.44F, 0.47F, 0.61F);
constexpr glm::vec3 near_rock(0.03F, 0.07F, 0.12F);

ImU32 packed(glm::vec3 colour, float alpha = 1) {
    return ImColor(colour.r, colour.g, colour.b, alpha);
}

/// From about 0 to 1, with sharp crests. `x` is in heights of the window.
float crest(float x, int ridge) {
    const auto row = static_cast<float>(ridge);
    glm::vec2 point(x * (2.6F - 0.33F * row) + 3.1F, 7.31F * row + 0.47F);
    float height = 0;
    float weight = 0.75F;
    for (int octave = 0; octave < 5; ++octave, point *= 2.13F, weight *= 0.43F)
        height += weight * (0.75F - 1.5F * std::abs(glm::perlin(point)));
    return height;
}

/// A strip of columns, each of which fades in over a pixel at the crest, and into mist below.
void draw_ridge(ImDrawList& list, ImVec2 size, int ridge) {
    const float nearness = static_cast<float>(ridge) / (ridge_count - 1);
    const auto level = [&](float share) {
        return size.y * (horizon + 0.42F * share * (0.5F + 0.5F * share));
    };
    const glm::vec3 rock = glm::mix(far_rock, near_rock, std::pow(nearness, 0.75F));
    const glm::vec3 mist = glm::mix(rock, glm::mix(glow, far_rock, 0.6F), 0.5F * (1 - nearness));
    const float relief_px = size.y * (0.13F + 0.07F * nearness);
    const float foot = level(nearness + 1.0F / (ridge_count - 1)) + 0.05F * size.y;
    const ImVec2 white = ImGui::GetFontTexUvWhitePixel();

    list.AddRectFilled({0, foot}, size, packed(mist));
    list.PrimReserve(columns * 12, (columns + 1) * 3);
    const unsigned first = list._VtxCurrentIdx;
    for (int column = 0; column <= columns; ++column) {
        const float x = size.x * static_cast<float>(column) / columns;
        const float height = crest((x - size.x / 2) / size.y, ridge);
        const float top = std::min(level(nearness) - relief_px * height, foot);
        const glm::vec3 colour =
            glm::mix(mist, rock, (foot - top) / (foot - level(nearness) + relief_px));
        list.PrimWriteVtx({x, top - 1.3F}, white, packed(colour, 0));
        list.PrimWriteVtx({x, top}, white, packed(colour));
        list.PrimWriteVtx({x, foot}, white, packed(mist));
        if (column == columns) break;
        for (const unsigned corner : {0, 3, 4, 0, 4, 1, 1, 4, 5, 1, 5, 2})
            list.PrimWriteIdx(static_cast<ImDrawIdx>(first + 3 * column + corner));
    }
}

}  // namespace

void draw_backdrop() {
    ImDrawList& list = *ImGui::GetBackgroundDrawList();
    const ImVec2 size = ImGui::GetIO().DisplaySize;
    constexpr int bands = 12;
    const auto sky = [](int band) {
        const float share = static_cast<float>(band) / bands;
        return packed(glm::mix(glm::mix(zenith, midway, share), glow, share * share * share));
    };
    const float band_px = size.y * (horizon + 0.04F) / bands;
    for (int band = 0; band < bands; ++band) {
        const float top = band_px * static_cast<float>(band);
        list.AddRectFilledMultiColor({0, top}, {size.x, top + band_px}, sky(band), sky(band),
                                     sky(band + 1), sky(band + 1));
    }
    for (int ridge = 0; ridge < ridge_count; ++ridge) draw_ridge(list, size, ridge);
}

void draw_veil() {
    ImGui::GetBackgroundDrawList()->AddRectFilled({0, 0}, ImGui::GetIO().DisplaySize,
                                                  ImGui::GetColorU32(ImGuiCol_ModalWindowDimBg));
}

}  // namespace overfly::ui
