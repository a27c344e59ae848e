#include "client/ui/transcript.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <imgui.h>

#include "client/ui/fonts.hpp"

namespace overfly::ui {
namespace {

struct Glyph {
    const ImFont* font;
    const ImFontGlyph* shape;
};

/// By the corner of each in the atlas.
std::map<std::pair<float, float>, Glyph> glyphs_of(const ImFontAtlas& atlas) {
    std::map<std::pair<float, float>, Glyph> glyphs;
    for (const ImFont* font : atlas.Fonts) {
        for (const ImFontGlyph& shape : font->Glyphs) {
            if (shape.Visible) glyphs[{shape.U0, shape.V0}] = {font, &shape};
        }
    }
    return glyphs;
}

class Reader {
public:
    /// `quad` is its four vertices, clockwise from the top left.
    void take(const Glyph& glyph, const ImDrawVert* quad, const ImVec4& clip) {
        const ImFontGlyph& shape = *glyph.shape;
        const float scale = (quad[2].pos.y - quad[0].pos.y) / (shape.Y1 - shape.Y0);
        const ImVec2 pen(quad[0].pos.x - shape.X0 * scale, quad[0].pos.y - shape.Y0 * scale);
        const float height = glyph.font->FontSize * scale;
        const ImVec2 middle(pen.x + shape.AdvanceX * scale / 2, pen.y + height / 2);
        if (middle.x < clip.x || middle.x > clip.z || middle.y < clip.y || middle.y > clip.w)
            return;

        const float spaces = (pen.x - pen_.x) / (glyph.font->GetCharAdvance(' ') * scale);
        if (runs.empty() || std::abs(pen.y - pen_.y) > 0.5F || spaces < -0.1F || spaces > 1.1F) {
            runs.push_back({"", {whole(pen.x), whole(pen.y), 0, whole(pen.y + height)}});
        } else if (spaces > 0.5F) {
            runs.back().text += ' ';
        }
        runs.back().text += to_utf8(std::u32string(1, shape.Codepoint));
        pen_ = {pen.x + shape.AdvanceX * scale, pen.y};
        runs.back().box_px.x1 = whole(pen_.x);
    }

    std::vector<TextRun> runs;

private:
    static int whole(float px) { return static_cast<int>(std::lround(px)); }

    ImVec2 pen_;
};

}  // namespace

std::vector<TextRun> transcribe_frame() {
    const auto glyphs = glyphs_of(*ImGui::GetIO().Fonts);
    const ImDrawData& data = *ImGui::GetDrawData();
    Reader reader;
    for (int i = 0; i < data.CmdListsCount; ++i) {
        const ImDrawList& list = *data.CmdLists[i];
        for (const ImDrawCmd& command : list.CmdBuffer) {
            if (command.TextureId != ImGui::GetIO().Fonts->TexID) continue;
            const ImDrawIdx* indices = list.IdxBuffer.Data + command.IdxOffset;
            for (unsigned at = 0; at + 6 <= command.ElemCount; at += 3) {
                const ImDrawVert* quad = list.VtxBuffer.Data + command.VtxOffset + indices[at];
                const auto glyph = glyphs.find({quad->uv.x, quad->uv.y});
                if (glyph == glyphs.end()) continue;
                reader.take(glyph->second, quad, command.ClipRect);
                at += 3;
            }
        }
    }
    return reader.runs;
}

}  // namespace overfly::ui
