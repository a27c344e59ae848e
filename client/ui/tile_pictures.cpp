#include "client/ui/tile_pictures.hpp"

#include <algorithm>

#include "client/ui/theme.hpp"

namespace overfly::ui {
namespace {

/// Reserves a square in the layout, and clips to it.
class Canvas {
public:
    Canvas() : corner_(ImGui::GetCursorScreenPos()), side_(ImGui::GetFontSize() * 15) {
        ImGui::Dummy({side_, side_});
        list().PushClipRect(at(0, 0), at(1, 1), /*intersect_with_current_clip_rect=*/true);
        list().AddRectFilled(at(0, 0), at(1, 1), colours::well);
    }
    Canvas(const Canvas&) = delete;
    Canvas& operator=(const Canvas&) = delete;
    ~Canvas() { list().PopClipRect(); }

    static ImDrawList& list() { return *ImGui::GetWindowDrawList(); }
    /// At these shares of its width and height.
    ImVec2 at(double x, double y) const {
        return {corner_.x + side_ * static_cast<float>(std::clamp(x, -1.0, 2.0)),
                corner_.y + side_ * static_cast<float>(std::clamp(y, -1.0, 2.0))};
    }

private:
    ImVec2 corner_;
    float side_;
};

ImColor level_colour(int level, bool in_view = true) {
    return ImColor::HSV(static_cast<float>(level % 8) / 9, 0.65F, in_view ? 0.92F : 0.5F);
}

void draw_mask(const Canvas& canvas, const terrain::Mask& mask, int dx, int dy) {
    constexpr int side = 16;
    Plane weights(side, side);
    mask.fill({0, 0, side, side}, side, wavelet::view_of(weights));
    const auto corner = [&](int x, int y) {
        return canvas.at((dx + 1 + 1.0 * x / (side - 1)) / 3, (dy + 1 + 1.0 * y / (side - 1)) / 3);
    };
    const auto grey = [&](int x, int y) -> ImU32 {
        return ImColor(weights.at(x, y), weights.at(x, y), weights.at(x, y));
    };
    for (int y = 0; y + 1 < side; ++y) {
        for (int x = 0; x + 1 < side; ++x) {
            Canvas::list().AddRectFilledMultiColor(corner(x, y), corner(x + 1, y + 1), grey(x, y),
                                                   grey(x + 1, y), grey(x + 1, y + 1),
                                                   grey(x, y + 1));
        }
    }
    Canvas::list().AddRect(corner(0, 0), corner(side - 1, side - 1), IM_COL32(70, 130, 200, 255));
}

}  // namespace

void draw_tile_map(const terrain::Scene& scene, dataset::Kind kind, double zoom) {
    double span = 1;
    for (const terrain::TileReport& tile : scene.inspected.tiles) {
        if (tile.key.kind != kind || !tile.in_view) continue;
        span = std::max(span, 2 / zoom *
                                  std::max({scene.inspected.focus.u - tile.area.u0,
                                            tile.area.u1 - scene.inspected.focus.u,
                                            scene.inspected.focus.v - tile.area.v0,
                                            tile.area.v1 - scene.inspected.focus.v}));
    }
    int coarsest = 0;
    {
        const Canvas canvas;
        const auto at = [&](double u, double v) {
            return canvas.at((u - scene.inspected.focus.u) / span + 0.5,
                             (v - scene.inspected.focus.v) / span + 0.5);
        };
        for (const terrain::TileReport& tile : scene.inspected.tiles) {
            if (tile.key.kind != kind) continue;
            coarsest = std::max(coarsest, tile.level);
            const ImVec2 first = at(tile.area.u0, tile.area.v0);
            const ImVec2 last = at(tile.area.u1, tile.area.v1);
            Canvas::list().AddRectFilled(first, last, level_colour(tile.level, tile.in_view));
            Canvas::list().AddRect(first, last, IM_COL32(0, 0, 0, 140));
        }
        const ImVec2 eye = at(scene.inspected.eye.u, scene.inspected.eye.v);
        Canvas::list().AddLine(eye, canvas.at(0.5, 0.5), IM_COL32_WHITE);
        Canvas::list().AddCircleFilled(eye, 4, IM_COL32_WHITE);
    }
    ImGui::SameLine();
    ImGui::BeginGroup();
    for (int level = 0; level <= coarsest; ++level)
        ImGui::TextColored(level_colour(level), "level %d", level);
    ImGui::EndGroup();
}

void draw_masks(const terrain::Scene& scene, dataset::Kind kind, int level) {
    const Canvas canvas;
    const terrain::TileReport* centre = nullptr;
    for (const terrain::TileReport& tile : scene.inspected.tiles) {
        if (tile.key.kind == kind && tile.area.contains(scene.inspected.focus)) centre = &tile;
    }
    for (const terrain::TileReport& tile : scene.inspected.tiles) {
        if (!centre || tile.key.kind != kind || tile.key.tier != centre->key.tier) continue;
        const int dx = tile.key.x - centre->key.x;
        const int dy = tile.key.y - centre->key.y;
        if (std::abs(dx) <= 1 && std::abs(dy) <= 1) draw_mask(canvas, tile.masks[level], dx, dy);
    }
}

}  // namespace overfly::ui
