#include "client/ui/hud/hud.hpp"

#include <algorithm>

#include "client/ui/hud/drawing.hpp"
#include "client/ui/hud/help.hpp"
#include "client/ui/hud/instruments.hpp"

namespace overfly::ui::hud {
namespace {

constexpr float card_em = 21;
constexpr float least_card_em = 16;
/// The dataset's attribution runs along the bottom edge.
constexpr float attribution_em = 1.3F;
/// What the instruments take of the bottom edge, at most.
constexpr float compass_em = 4.6F;
constexpr float scale_em = 9;
constexpr float position_em = 38;
constexpr Rgba measuring_colour{255, 224, 70, 255};

float card_width_px(const Context& context) {
    const float free_px = ImGui::GetIO().DisplaySize.x - context.left_px - em(2 * margin_em);
    return std::round(std::clamp(free_px, em(least_card_em), em(card_em)));
}

}  // namespace

void Hud::obey(Command command, const Context& context) {
    film::Director& director = context.director;
    switch (command) {
        case Command::help:
            shows_help_ = !shows_help_;
            return;
        case Command::go_to:
            card_ = Card::places;
            return places_.open(context, /*for_typing=*/true);
        case Command::bookmark:
            return places_.add_bookmark(context);
        case Command::measure:
            return toggle(Card::measure, context);
        case Command::tracks:
            return toggle(Card::tracks, context);
        case Command::film:
            return toggle(Card::film, context);
        case Command::add_keyframe:
            card_ = Card::film;
            return director.add_keyframe(context.navigator.pose());
        case Command::play:
            return director.playing() || director.recording() ? director.stop() : director.play();
        case Command::copy_position:
            return places_.copy_position(context);
        case Command::copy_view:
            return PlacesCard::copy_view(context);
        case Command::step_back:
            if (card_ == Card::measure) measure_.remove_last_corner(context);
            return;
        case Command::dismiss:
            if (std::exchange(shows_help_, false)) return;
            if (director.playing() || director.recording()) return director.stop();
            card_ = Card::none;
    }
}

void Hud::toggle(Card card, const Context& context) {
    card_ = card_ == card ? Card::none : card;
    if (card_ == Card::places) places_.open(context, /*for_typing=*/false);
}

void Hud::step(const Context& context, camera::Steering& steering) {
    overview_.refresh(context);
    frames_owed_ = std::max(frames_owed_ - 1, 0);
    if (card_ != Card::measure) return;
    steering.flies_to_cursor = false;
    if (measure_.follow_mouse(context)) steering.press.reset();
}

void Hud::lay_out(const Context& context) {
    const glm::dvec2 display = from_imgui(ImGui::GetIO().DisplaySize);
    const double margin_px = std::round(em(margin_em));
    const double bottom_px =
        display.y - margin_px -
        (context.manifest.attribution.empty() ? 0 : std::round(em(attribution_em)));
    tracks_.draw_waypoint_names(context);
    if (card_ == Card::places) places_.draw_pin(context);
    draw_pivot(context);
    lay_out_position(context, places_.notation(), {context.left_px + margin_px, bottom_px});

    // In a narrow window the map and the compass sit above the position. They give way to a tall
    // card, and to the scale bar.
    const double free_px = std::max(display.x - context.left_px, 1.0 * em(least_card_em));
    const double map_px = OverviewMap::side_px();
    const bool narrow = free_px < em(position_em + compass_em) + map_px;
    const auto position_lines = static_cast<float>(std::ceil(em(position_em) / free_px));
    glm::dvec2 corner_px(display.x - margin_px,
                         bottom_px - (narrow ? std::round(em(position_lines + 2 * margin_em)) : 0));
    const double tools_end_px = lay_out_tools(context) + margin_px;
    const double compass_limit_px = context.left_px + em(scale_em + compass_em);
    if (tools_end_px < corner_px.y - map_px && corner_px.x - map_px > compass_limit_px) {
        corner_px.x -= overview_.lay_out(context, corner_px) + margin_px;
    } else if (tools_end_px > corner_px.y - em(compass_em)) {
        corner_px.x -= card_width_px(context) + margin_px;
    }
    if (corner_px.x > compass_limit_px) lay_out_compass(context, corner_px);
    if (shows_help_) shows_help_ = lay_out_help();
}

float Hud::lay_out_tools(const Context& context) {
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const float margin_px = std::round(em(margin_em));
    const float width_px = card_width_px(context);
    ImGui::SetNextWindowSizeConstraints({width_px, 0}, {width_px, FLT_MAX});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {std::round(em(0.3F)), std::round(em(0.3F))});
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, ImGui::GetStyle().FramePadding.y});
    begin_overlay("tools", {display.x - margin_px, margin_px}, {1, 0});
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
    ImGui::PushStyleColor(ImGuiCol_Button, IM_COL32_BLACK_TRANS);
    constexpr std::array names{"Places", "Measure", "Tracks", "Film"};
    constexpr int count = names.size() + 1;
    for (int i = 0; i < count - 1; ++i) {
        const auto card = static_cast<Card>(i + 1);
        if (line_button(names[i], i, count, true, card == card_)) toggle(card, context);
    }
    if (line_button("Help", count - 1, count, true, shows_help_)) shows_help_ = !shows_help_;
    ImGui::PopStyleColor();
    ImGui::PopStyleVar();
    float end_px = ImGui::GetWindowPos().y + ImGui::GetWindowHeight();
    ImGui::End();
    ImGui::PopStyleVar(2);
    if (card_ == Card::none) return end_px;

    const float top_px = end_px + std::round(margin_px / 2);
    ImGui::SetNextWindowSizeConstraints(
        {width_px, 0}, {width_px, std::max(display.y - top_px - margin_px, em(4))});
    begin_overlay(names[static_cast<int>(card_) - 1], {display.x - margin_px, top_px}, {1, 0});
    if (card_ == Card::places) places_.lay_out(context);
    if (card_ == Card::measure) measure_.lay_out(context);
    if (card_ == Card::tracks) tracks_.lay_out(context);
    if (card_ == Card::film) film_.lay_out(context);
    end_px = top_px + ImGui::GetWindowHeight();
    const float content_px = ImGui::GetCursorPosY();
    if (std::exchange(card_content_px_, content_px) != content_px) frames_owed_ = 3;
    ImGui::End();
    return end_px;
}

void Hud::add_tracks(std::vector<tracks::Track> tracks, const std::string& file_name,
                     const Context& context) {
    tracks_.add(std::move(tracks), file_name, context);
    card_ = Card::tracks;
}

void Hud::load_path(const std::filesystem::path& file, film::Director& director) {
    film_.load(file, director);
    card_ = Card::film;
}

std::vector<tracks::Line> Hud::lines(float scale) const {
    std::vector<tracks::Line> lines = track_lines();
    if (card_ == Card::measure && measure_.line())
        lines.push_back({measure_.line(), measuring_colour});
    for (tracks::Line& line : lines) line.width_px *= scale;
    return lines;
}

}  // namespace overfly::ui::hud
