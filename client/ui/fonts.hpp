#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/raster.hpp"

namespace overfly::ui {

/// The order of the fonts in ImGui's atlas.
enum class Face { regular, strong, title };

/// Finds fonts through Fontconfig, and keeps in ImGui's atlas the characters that are in use. Those
/// that the interface's own font lacks come from any installed font that has them.
class Fonts {
public:
    Fonts();

    /// The characters of this UTF-8 text will be there after the next rebuild().
    void need(std::string_view text);
    bool outdated(float scale) const { return grown_ || scale != scale_; }
    /// Only between frames.
    void rebuild(float scale);
    /// How much of each pixel a line of text covers, in the regular face. It needs no ImGui.
    Raster<std::uint8_t> drawn(std::string_view text, float scale);

    /// One font of a file, which may hold several.
    struct File {
        std::string path;
        int index = 0;

        auto operator<=>(const File&) const = default;
    };

private:
    /// Null unless ImGui can draw from it.
    std::string* content_of(const File& file);
    /// Which of the characters in use each file is to supply, the face's own file first.
    std::vector<std::pair<File, std::vector<unsigned short>>> share_out(Face face);

    std::set<char32_t> characters_;
    std::map<File, std::string> contents_;
    /// What drawn() takes each character from.
    std::map<char32_t, File> sources_;
    bool grown_ = true;
    float scale_ = 0;
};

/// UTF-8 text in the order in which it is drawn, with Arabic letters joined. Control characters
/// become spaces, and bytes that are not UTF-8 become U+FFFD.
std::string in_visual_order(std::string_view text);

std::string to_utf8(std::u32string_view text);

}  // namespace overfly::ui
