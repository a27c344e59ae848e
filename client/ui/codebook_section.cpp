#include "client/ui/codebook_section.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/ui/widgets.hpp"
#include "common/base/clock.hpp"
#include "common/codebook/decoder.hpp"

namespace overfly::ui {
namespace {

using terrain::ImageryBytes;

constexpr double history_step_s = 0.5;
constexpr long history_count = 60;

struct Form {
    const char* name;
    std::size_t ImageryBytes::*bytes;
    ImU32 colour;
};
constexpr std::array forms{Form{"RGBA", &ImageryBytes::rgba, colours::dim},
                           Form{"DXT1", &ImageryBytes::dxt1, colours::warning},
                           Form{"Corrected", &ImageryBytes::codebook_corrected, colours::accent},
                           Form{"Codebooks", &ImageryBytes::codebook, colours::good}};

/// By codebook::Source, in the tints of shaders/codebook_stack.glsl.
constexpr std::array<std::pair<const char*, ImU32>, codebook::source_count> sources{
    {{"Base alone", IM_COL32(170, 170, 170, 255)},
     {"Own patch", IM_COL32(255, 160, 40, 255)},
     {"Private match", IM_COL32(80, 150, 255, 255)},
     {"Public match", IM_COL32(60, 230, 110, 255)}}};

void legend_line(const char* name, ImU32 colour, const std::string& value) {
    ImGui::PushStyleColor(ImGuiCol_Text, colour);
    const Labelled labelled(name);
    ImGui::PopStyleColor();
    ImGui::TextUnformatted(value.c_str());
}

gl::Picture picture_of(ByteSpan texels, codebook::Size size) {
    return gl::Picture(codebook::image_of(codebook::decode_texels(texels, size)),
                       gl::Picture::Filter::blocky);
}

const terrain::DrawnLevel* level_in_focus(const terrain::Scene& scene) {
    const terrain::DrawnTile* tile = scene.inspected.imagery->tile_over(scene.inspected.focus);
    return tile && tile->codebook ? &tile->codebook->levels.front() : nullptr;
}

void choose_forms(Tuning& tuning) {
    const auto names = {"JPEG 2000", "Codebooks", "Codebooks, corrected"};
    choice("Imagery", tuning.terrain.textures, names);
    hint(
        "JPEG 2000 is the sharpest for its bytes, and is decoded on the CPU. Codebooks "
        "stay compressed on the GPU, in a fifth of DXT1's memory, and are softer. Error maps "
        "restore much of the detail.");
    bool compares = tuning.compared_textures.has_value();
    if (toggle("Compare side by side", compares)) {
        const bool decoded = tuning.terrain.textures == terrain::Textures::jpeg2000;
        tuning.compared_textures = std::nullopt;
        if (compares)
            tuning.compared_textures =
                decoded ? terrain::Textures::codebook : terrain::Textures::jpeg2000;
    }
    if (tuning.compared_textures) choice("On the left", *tuning.compared_textures, names);
    toggle("Show each block's source", tuning.look.shows_block_sources);
    hint("Tints each 16 × 16 block of a codebook by where its detail comes from.");
}

}  // namespace

const char* bar_to_codebooks(const Readout& readout) {
    if (!readout.state.manifest || !readout.state.manifest->codebooks)
        return "This dataset has no codebooks. Bake it with overfly-data bake --codebooks.";
    return readout.driver.has_s3tc ? nullptr : "Codebooks need a graphics driver with S3TC.";
}

CodebookSection::LevelPictures::LevelPictures(const terrain::DrawnLevel& drawn)
    : source(drawn.data.picture), atlas(picture_of(source->atlas, source->atlas_size)) {
    for (const auto& [number, texels] : drawn.data.pages)
        pages.push_back(picture_of(*texels, {codebook::page_side, codebook::page_side}));
    for (const codebook::Transform& transform : codebook::unpack_transforms(*source))
        ++blocks[static_cast<int>(transform.source)];
}

void CodebookSection::record(const Readout& readout) {
    if (!readout.scene) return;
    const auto interval = static_cast<long>(now_s() / history_step_s);
    // No frames are drawn while nothing changes, so the last figures held all that time.
    const ImageryBytes held = history_.empty() ? readout.scene->imagery_bytes : history_.back();
    history_.resize(
        history_.empty() ? 1 : history_.size() + std::min(interval - last_interval_, history_count),
        held);
    while (std::ssize(history_) > history_count) history_.pop_front();
    history_.back() = readout.scene->imagery_bytes;
    last_interval_ = interval;
}

void CodebookSection::lay_out(const Readout& readout, Tuning& tuning) {
    if (!readout.scene) return;
    if (const char* bar = bar_to_codebooks(readout)) return note(bar);
    choose_forms(tuning);
    heading("Video memory for this view's imagery");
    plot_memory();
    show_codebooks(*readout.scene);
}

void CodebookSection::plot_memory() const {
    if (history_.empty()) return;
    const auto octaves = [](std::size_t bytes) { return std::log2(static_cast<float>(bytes) + 1); };
    float least = INFINITY;
    float most = 0;
    for (const ImageryBytes& bytes : history_) {
        least = std::min(least, octaves(bytes.codebook) - 0.5F);
        most = std::max(most, octaves(bytes.rgba) + 0.5F);
    }
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size(ImGui::GetContentRegionAvail().x, em(4.5F));
    ImGui::Dummy(size);
    hint(
        "The last half minute, on a logarithmic scale. Codebooks that have not been fetched count "
        "at "
        "their default sizes.");
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(corner, {corner.x + size.x, corner.y + size.y}, colours::well);
    for (const Form& form : forms) {
        float x = corner.x + size.x;
        for (auto bytes = history_.rbegin(); bytes != history_.rend();
             ++bytes, x -= size.x / (history_count - 1))
            list.PathLineTo(
                {x, corner.y + size.y * (most - octaves((*bytes).*form.bytes)) / (most - least)});
        list.PathStroke(form.colour, 0, em(0.12F));
        legend_line(form.name, form.colour,
                    size_text(static_cast<double>(history_.back().*form.bytes)));
    }
}

void CodebookSection::show_codebooks(const terrain::Scene& scene) {
    const terrain::DrawnLevel* drawn = level_in_focus(scene);
    if (!drawn) return;
    if (!pictures_ || pictures_->source != drawn->data.picture) pictures_.emplace(*drawn);
    heading("The tile in the middle of the picture");
    for (std::size_t i = 0; i < sources.size(); ++i) {
        legend_line(sources[i].first, sources[i].second,
                    fmt::format("{:.0f} % of its blocks",
                                100.0 * pictures_->blocks[i] / pictures_->source->block_count()));
    }
    const gl::Picture& atlas = pictures_->atlas;
    const float width = ImGui::GetContentRegionAvail().x;
    const float zoom = width / static_cast<float>(std::max(atlas.width(), atlas.height()));
    note(fmt::format("Its base and private codebook, {} × {} texels", atlas.width(),
                     atlas.height()));
    ImGui::Image(atlas.handle(), {zoom * static_cast<float>(atlas.width()),
                                  zoom * static_cast<float>(atlas.height())});
    if (!pictures_->pages.empty()) note("The public pages that it draws from");
    constexpr int columns = 4;
    const float side = (width - (columns - 1) * ImGui::GetStyle().ItemSpacing.x) / columns;
    for (std::size_t i = 0; i < pictures_->pages.size(); ++i) {
        if (i % columns != 0) ImGui::SameLine();
        ImGui::Image(pictures_->pages[i].handle(), {side, side});
    }
}

}  // namespace overfly::ui
