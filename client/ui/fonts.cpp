#include "client/ui/fonts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <list>
#include <memory>
#include <sstream>
#include <utility>

#include <fontconfig/fontconfig.h>
#include <fribidi.h>
#include <imgui.h>
#include <stb_truetype.h>

#include "common/base/rect.hpp"

namespace overfly::ui {
namespace {

constexpr std::array sizes_px{16.0F, 16.0F, 30.0F};
constexpr std::u32string_view symbols = U"–—‘’“”•…′″›←↑→↓−≈≤≥Δε\uFFFD";
constexpr char32_t zero_width_space = 0x200B;
/// A server chooses its titles, and must not be able to outgrow the atlas.
constexpr std::size_t max_characters = 3000;

template <typename Object>
using Owned = std::unique_ptr<Object, void (*)(Object*)>;

std::u32string from_utf8(std::string_view text) {
    std::u32string result;
    while (!text.empty()) {
        FcChar32 character = 0;
        const int length = FcUtf8ToUcs4(reinterpret_cast<const FcChar8*>(text.data()), &character,
                                        static_cast<int>(std::min<std::size_t>(text.size(), 4)));
        result +=
            length > 0 && character <= 0x10FFFF ? static_cast<char32_t>(character) : U'\uFFFD';
        text.remove_prefix(std::max(length, 1));
    }
    return result;
}

/// The installed fonts, from the best for this face to the worst.
Owned<FcFontSet> candidates_for(Face face) {
    const char* name = face == Face::regular ? "Inter,DejaVu Sans,sans-serif:regular"
                                             : "Inter,DejaVu Sans,sans-serif:semibold";
    const Owned<FcPattern> pattern(FcNameParse(reinterpret_cast<const FcChar8*>(name)),
                                   FcPatternDestroy);
    FcConfigSubstitute(nullptr, pattern.get(), FcMatchPattern);
    FcDefaultSubstitute(pattern.get());
    FcResult result{};
    return {FcFontSort(nullptr, pattern.get(), FcTrue, nullptr, &result), FcFontSetDestroy};
}

}  // namespace

Fonts::Fonts() : characters_(symbols.begin(), symbols.end()) {
    for (char32_t character = ' '; character <= 0xFF; ++character) {
        if (character < 0x7F || character >= 0xA0) characters_.insert(character);
    }
}

void Fonts::need(std::string_view text) {
    for (const char32_t character : from_utf8(text)) {
        if (character <= 0xFF || character == zero_width_space) continue;
        if (character > IM_UNICODE_CODEPOINT_MAX || characters_.size() >= max_characters) continue;
        grown_ |= characters_.insert(character).second;
    }
}

std::string* Fonts::content_of(const File& file) {
    const auto [entry, is_new] = contents_.try_emplace(file);
    std::string& content = entry->second;
    if (is_new) {
        content =
            (std::ostringstream() << std::ifstream(file.path, std::ios::binary).rdbuf()).str();
        const auto* bytes = reinterpret_cast<const unsigned char*>(content.data());
        const int offset =
            content.size() > 100 ? stbtt_GetFontOffsetForIndex(bytes, file.index) : -1;
        stbtt_fontinfo font;
        if (offset < 0 || !stbtt_InitFont(&font, bytes, offset)) content = {};
    }
    return content.empty() ? nullptr : &content;
}

std::vector<std::pair<Fonts::File, std::vector<ImWchar>>> Fonts::share_out(Face face) {
    std::vector<std::pair<File, std::vector<ImWchar>>> shares;
    std::set<char32_t> missing = characters_;
    const Owned<FcFontSet> candidates = candidates_for(face);
    for (int i = 0; candidates && i < candidates->nfont && !missing.empty(); ++i) {
        FcPattern* font = candidates->fonts[i];
        FcChar8* path = nullptr;
        FcCharSet* held = nullptr;
        int index = 0;
        FcPatternGetInteger(font, FC_INDEX, 0, &index);
        if (FcPatternGetString(font, FC_FILE, 0, &path) != FcResultMatch ||
            FcPatternGetCharSet(font, FC_CHARSET, 0, &held) != FcResultMatch) {
            continue;
        }
        const auto holds = [&](char32_t character) { return FcCharSetHasChar(held, character); };
        // The index's upper half names an instance of a variable font.
        const File file{reinterpret_cast<const char*>(path), index & 0xFFFF};
        if (std::ranges::none_of(missing, holds) || !content_of(file)) continue;
        std::vector<ImWchar> ranges;
        for (const char32_t character : missing) {
            if (holds(character)) ranges.insert(ranges.end(), 2, static_cast<ImWchar>(character));
        }
        ranges.push_back(0);
        std::erase_if(missing, holds);
        shares.emplace_back(file, std::move(ranges));
    }
    return shares;
}

void Fonts::rebuild(float scale) {
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    atlas.Clear();
    std::list<std::vector<ImWchar>> ranges;
    for (const Face face : {Face::regular, Face::strong, Face::title}) {
        ImFontConfig config;
        config.SizePixels = std::round(sizes_px[static_cast<int>(face)] * scale);
        config.FontDataOwnedByAtlas = false;
        config.OversampleH = scale < 1.5F && face != Face::title ? 2 : 1;
        config.PixelSnapH = config.OversampleH == 1;
        config.RasterizerMultiply = 1.15F;
        for (auto& [file, share] : share_out(face)) {
            std::string& content = *content_of(file);
            config.FontData = content.data();
            config.FontDataSize = static_cast<int>(content.size());
            config.FontNo = file.index;
            config.GlyphRanges = ranges.emplace_back(std::move(share)).data();
            atlas.AddFont(&config);
            config.MergeMode = true;
        }
        if (config.MergeMode) continue;
        config.FontDataOwnedByAtlas = true;
        atlas.AddFontDefault(&config);
    }
    atlas.Build();
    atlas.ClearInputData();
    for (ImFont* font : atlas.Fonts) {
        font->AddGlyph(nullptr, zero_width_space, 0, 0, 0, 0, 0, 0, 0, 0, 0);
        font->BuildLookupTable();
    }
    grown_ = false;
    scale_ = scale;
}

Raster<std::uint8_t> Fonts::drawn(std::string_view text, float scale) {
    const std::string shown = in_visual_order(text);
    need(shown);
    if (std::exchange(grown_, false)) {
        for (const auto& [file, ranges] : share_out(Face::regular)) {
            for (const ImWchar character : ranges) sources_.try_emplace(character, file);
        }
    }
    const int height_px = static_cast<int>(std::round(sizes_px[0] * scale));
    const std::u32string characters = from_utf8(shown);
    Raster<std::uint8_t> line(2 * height_px * static_cast<int>(characters.size() + 1), height_px);
    float pen_px = 1;
    for (const char32_t character : characters) {
        const auto source = sources_.find(sources_.contains(character) ? character : U'?');
        if (source == sources_.end()) continue;
        const auto* bytes =
            reinterpret_cast<const unsigned char*>(content_of(source->second)->data());
        stbtt_fontinfo font;
        stbtt_InitFont(&font, bytes, stbtt_GetFontOffsetForIndex(bytes, source->second.index));
        const float size = stbtt_ScaleForPixelHeight(&font, static_cast<float>(height_px));
        const auto code = static_cast<int>(source->first);
        int ascent = 0;
        int advance = 0;
        stbtt_GetFontVMetrics(&font, &ascent, nullptr, nullptr);
        stbtt_GetCodepointHMetrics(&font, code, &advance, nullptr);
        Rect box;
        const float shift_px = pen_px - std::floor(pen_px);
        stbtt_GetCodepointBitmapBoxSubpixel(&font, code, size, size, shift_px, 0, &box.x0, &box.y0,
                                            &box.x1, &box.y1);
        Raster<std::uint8_t> glyph(box.width(), box.height());
        stbtt_MakeCodepointBitmapSubpixel(&font, glyph.row(0), box.width(), box.height(),
                                          box.width(), size, size, shift_px, 0, code);
        box = box.moved(static_cast<int>(pen_px),
                        static_cast<int>(std::round(size * static_cast<float>(ascent))));
        const Rect part = overlap(box, {0, 0, line.width(), height_px});
        for (int y = part.y0; y < part.y1; ++y) {
            for (int x = part.x0; x < part.x1; ++x)
                line.at(x, y) = std::max(line.at(x, y), glyph.at(x - box.x0, y - box.y0));
        }
        pen_px += size * static_cast<float>(advance);
    }
    Raster<std::uint8_t> cropped(std::min(static_cast<int>(pen_px) + 2, line.width()), height_px);
    for (int y = 0; y < height_px; ++y) std::copy_n(line.row(y), cropped.width(), cropped.row(y));
    return cropped;
}

std::string in_visual_order(std::string_view text) {
    std::vector<FriBidiChar> logical;
    for (const char32_t character : from_utf8(text))
        logical.push_back(character < ' ' || character == 0x7F ? ' ' : character);
    std::vector<FriBidiChar> visual = logical;
    constexpr FriBidiChar first_from_the_right = 0x590;
    if (!logical.empty() && std::ranges::max(logical) >= first_from_the_right) {
        FriBidiParType direction = FRIBIDI_PAR_ON;
        if (!fribidi_log2vis(logical.data(), static_cast<int>(logical.size()), &direction,
                             visual.data(), nullptr, nullptr, nullptr)) {
            visual = logical;
        }
        std::erase(visual, FRIBIDI_CHAR_FILL);
    }
    return to_utf8(std::u32string(visual.begin(), visual.end()));
}

std::string to_utf8(std::u32string_view text) {
    std::string result;
    for (const char32_t character : text) {
        std::array<FcChar8, FC_UTF8_MAX_LEN> bytes{};
        result.append(bytes.begin(), bytes.begin() + FcUcs4ToUtf8(character, bytes.data()));
    }
    return result;
}

}  // namespace overfly::ui
