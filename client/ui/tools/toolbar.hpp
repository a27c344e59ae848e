#pragma once

#include "client/ui/tools/overview_map.hpp"
#include "client/ui/tools/tool.hpp"

namespace overfly::ui::tools {

/// All that floats over the picture: the instruments, and a row of tools with one card open.
class Toolbar {
public:
    explicit Toolbar(const Context& context) : tools_(make_tools(context)) {}

    void press(char32_t key, const Context& context);
    /// Once a frame, even while hidden. It keeps from the camera what a tool takes of the mouse.
    void step(const Context& context, camera::Steering& steering);
    void lay_out(const Context& context);
    /// Once a frame, even while hidden, and before lay_out().
    void draw_labels(const Context& context, double seconds);
    /// Hands the file to its tool, and opens that one's card. Throws Error.
    void open_file(const OverlayFile& file, const Context& context);

    /// As those of Tool. Several layers start with their card open.
    void describe(navigation::SceneFile& scene) const;
    void restore(const navigation::SceneFile& scene, const std::filesystem::path& file,
                 const Context& context);

    std::vector<tracks::Line> lines() const;
    /// Whether it needs another frame though there is no input.
    bool busy() const;
    /// As Tool::unfinished_work().
    const char* unfinished_work() const;

private:
    void open(Tool* tool, const Context& context);
    void dismiss();
    void pass_on_click(const Context& context);
    /// Returns where it ends.
    float lay_out_tools(const Context& context);

    std::vector<std::unique_ptr<Tool>> tools_;
    Tool* open_ = nullptr;
    bool shows_help_ = false;
    /// A card takes a few frames to fit a change in the height of its content.
    float card_content_px_ = 0;
    int frames_owed_ = 0;
    OverviewMap overview_;
    std::optional<glm::dvec2> pressed_px_;  ///< While the press may still become a click.
    navigation::LabelLayout labels_;
};

}  // namespace overfly::ui::tools
