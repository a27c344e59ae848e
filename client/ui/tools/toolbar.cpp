#include "client/ui/tools/toolbar.hpp"

#include <algorithm>

#include <glm/geometric.hpp>

#include "client/ui/captions.hpp"
#include "client/ui/lettering.hpp"
#include "client/ui/tools/drawing.hpp"
#include "client/ui/tools/help.hpp"
#include "client/ui/tools/instruments.hpp"

namespace overfly::ui::tools {
namespace {

constexpr float click_slack_em = 0.3F;
constexpr float card_em = 24;
constexpr float least_card_em = 19;
/// The dataset's attribution runs along the bottom edge.
constexpr float attribution_em = 1.3F;
/// What the instruments take of the bottom edge, at most.
constexpr float compass_em = 4.6F;
constexpr float scale_em = 9;
constexpr float position_em = 38;

float card_width_px(const Context& context) {
    const float free_px = ImGui::GetIO().DisplaySize.x - context.left_px - em(2 * margin_em);
    return std::round(std::clamp(free_px, em(least_card_em), em(card_em)));
}

}  // namespace

void Toolbar::press(char32_t key, const Context& context) {
    using Card = Shortcut::Card;
    if (key == keys::help) shows_help_ = !shows_help_;
    if (key == keys::escape) dismiss();
    for (const auto& tool : tools_) {
        const bool is_open = tool.get() == open_;
        for (const Shortcut& shortcut : tool->shortcuts()) {
            if (shortcut.key != key || (shortcut.card == Card::must_be_open && !is_open)) continue;
            if (shortcut.card == Card::opened) open(tool.get(), context);
            if (shortcut.card == Card::toggled) open(is_open ? nullptr : tool.get(), context);
            if (shortcut.action) shortcut.action(context);
        }
    }
}

void Toolbar::dismiss() {
    if (std::exchange(shows_help_, false)) return;
    if (std::ranges::none_of(tools_, &Tool::stop)) open_ = nullptr;
}

void Toolbar::open(Tool* tool, const Context& context) {
    open_ = tool;
    if (tool) tool->on_open(context);
}

void Toolbar::open_file(const OverlayFile& file, const Context& context) {
    for (const auto& tool : tools_) {
        if (tool->open_file(file, context)) return open(tool.get(), context);
    }
}

void Toolbar::step(const Context& context, camera::Steering& steering) {
    overview_.refresh(context);
    frames_owed_ = std::max(frames_owed_ - 1, 0);
    for (const auto& tool : tools_) tool->step(context, tool.get() == open_, steering);
    pass_on_click(context);
}

void Toolbar::pass_on_click(const Context& context) {
    const Input& input = context.input;
    if (input.buttons_pressed[0] && !input.mouse_taken) pressed_px_ = input.cursor_px;
    if (pressed_px_ && glm::distance(*pressed_px_, input.cursor_px) > em(click_slack_em))
        pressed_px_.reset();
    const auto place =
        pressed_px_ && input.buttons_released[0] ? context.place_at(input.cursor_px) : std::nullopt;
    if (!input.buttons[0]) pressed_px_.reset();
    if (!place || (open_ && open_->on_click(context, true, *place))) return;
    for (const auto& tool : tools_) {
        if (tool.get() != open_ && tool->on_click(context, false, *place)) return;
    }
}

void Toolbar::draw_labels(const Context& context, double seconds) {
    std::vector<navigation::Label> labels;
    for (const auto& tool : tools_) {
        if (context.tuning.look.labels && context.scene) tool->add_labels(context, labels);
    }
    labels_.update(
        labels, context.view(), context.ground, context.scene,
        [](const std::string& text) { return tag_size_px(literal(label_text(text))); }, seconds);
    for (const auto& [label, point_px, opacity] : labels_.shown())
        draw_tag(point_px, literal(label_text(label.text)), opacity);
}

void Toolbar::lay_out(const Context& context) {
    const glm::dvec2 display = from_imgui(ImGui::GetIO().DisplaySize);
    const double margin_px = std::round(em(margin_em));
    const double bottom_px =
        display.y - margin_px -
        (credit_of(context.state).empty() ? 0 : std::round(em(attribution_em)));
    for (const auto& tool : tools_) tool->draw(context, tool.get() == open_);
    draw_pivot(context);
    lay_out_position(context, {context.left_px + margin_px, bottom_px});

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
    if (shows_help_) shows_help_ = lay_out_help(tools_);
}

float Toolbar::lay_out_tools(const Context& context) {
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const float margin_px = std::round(em(margin_em));
    const float width_px = card_width_px(context);
    ImGui::SetNextWindowSizeConstraints({width_px, 0}, {width_px, FLT_MAX});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {std::round(em(0.3F)), std::round(em(0.3F))});
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, ImGui::GetStyle().FramePadding.y});
    begin_overlay("tools", {display.x - margin_px, margin_px}, {1, 0});
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
    ImGui::PushStyleColor(ImGuiCol_Button, IM_COL32_BLACK_TRANS);
    const int count = static_cast<int>(tools_.size()) + 1;
    for (int i = 0; i < count - 1; ++i) {
        Tool* tool = tools_[i].get();
        if (line_button(tool->name(), i, count, true, tool == open_))
            open(tool == open_ ? nullptr : tool, context);
    }
    if (line_button("Help", count - 1, count, true, shows_help_)) shows_help_ = !shows_help_;
    ImGui::PopStyleColor();
    ImGui::PopStyleVar();
    float end_px = ImGui::GetWindowPos().y + ImGui::GetWindowHeight();
    ImGui::End();
    ImGui::PopStyleVar(2);
    if (!open_) return end_px;

    const float top_px = end_px + std::round(margin_px / 2);
    ImGui::SetNextWindowSizeConstraints(
        {width_px, 0}, {width_px, std::max(display.y - top_px - margin_px, em(4))});
    begin_overlay(open_->name(), {display.x - margin_px, top_px}, {1, 0});
    open_->lay_out_card(context);
    end_px = top_px + ImGui::GetWindowHeight();
    const float content_px = ImGui::GetCursorPosY();
    if (std::exchange(card_content_px_, content_px) != content_px) frames_owed_ = 3;
    ImGui::End();
    return end_px;
}

std::vector<tracks::Line> Toolbar::lines() const {
    std::vector<tracks::Line> all;
    for (const auto& tool : tools_) std::ranges::move(tool->lines(), std::back_inserter(all));
    return all;
}

void Toolbar::describe(navigation::SceneFile& scene) const {
    for (const auto& tool : tools_) tool->describe(scene);
}

void Toolbar::restore(const navigation::SceneFile& scene, const std::filesystem::path& file,
                      const Context& context) {
    for (const auto& tool : tools_) tool->restore(scene, file, context);
    if (context.layers.size() > 1) open(tools_.front().get(), context);
}

bool Toolbar::busy() const {
    return overview_.painting() || labels_.busy() || frames_owed_ > 0 ||
           std::ranges::any_of(tools_, &Tool::busy);
}

const char* Toolbar::unfinished_work() const {
    const auto tool = std::ranges::find_if(tools_, &Tool::unfinished_work);
    return tool == tools_.end() ? nullptr : (*tool)->unfinished_work();
}

}  // namespace overfly::ui::tools
