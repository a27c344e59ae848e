#pragma once

#include <memory>
#include <vector>

#include "client/ui/tools/context.hpp"
#include "client/ui/tools/overlay_files.hpp"

namespace overfly::ui::tools {

/// The characters that stand for keys which type none. Letters are in lower case.
namespace keys {
constexpr char32_t help = '?';
constexpr char32_t escape = 0x1b;
constexpr char32_t backspace = '\b';
constexpr char32_t control_c = 0x03;
}  // namespace keys

struct Shortcut {
    /// What the key does to the tool's card, before its action runs.
    enum class Card { unchanged, opened, toggled, must_be_open };

    char32_t key;
    /// For the help, which leaves out a key with no name.
    const char* key_name;
    const char* description;
    Card card;
    std::function<void(const Context&)> action;
};

/// A button over the picture, with its card, its keys and its own state. It lasts as long as the
/// layers are open. To add one, derive it from this class and list it in make_tools().
class Tool {
public:
    virtual ~Tool() = default;

    /// Its button's label.
    virtual const char* name() const = 0;
    virtual std::vector<Shortcut> shortcuts() = 0;
    virtual void lay_out_card(const Context& context) = 0;

    virtual void on_open(const Context& /*context*/) {}
    /// Once a frame, even while the interface is hidden. It takes out of `steering` whatever it
    /// uses of the mouse.
    virtual void step(const Context& /*context*/, bool /*open*/, camera::Steering& /*steering*/) {}
    /// Draws its marks on the picture.
    virtual void draw(const Context& /*context*/, bool /*open*/) {}
    /// To drape on the ground.
    virtual std::vector<tracks::Line> lines() const { return {}; }
    virtual void add_labels(const Context& /*context*/,
                            std::vector<navigation::Label>& /*labels*/) {}
    /// The ground has been clicked. Returns whether it has used that; the open tool is asked first.
    virtual bool on_click(const Context& /*context*/, bool /*open*/, const geo::Place& /*place*/) {
        return false;
    }
    /// Returns whether the file is of its kind. Throws Error.
    virtual bool open_file(const OverlayFile& /*file*/, const Context& /*context*/) {
        return false;
    }
    /// Adds what a scene file keeps of it.
    virtual void describe(navigation::SceneFile& /*scene*/) const {}
    /// Takes its part of what the window has opened. `file` is empty if that was no scene file.
    virtual void restore(const navigation::SceneFile& /*scene*/,
                         const std::filesystem::path& /*file*/, const Context& /*context*/) {}
    /// Escape has been pressed. Returns whether that has stopped something.
    virtual bool stop() { return false; }

    /// Whether it needs another frame though there is no input.
    virtual bool busy() const { return false; }
    /// What would be lost if the dataset were closed now, as a sentence, or null.
    virtual const char* unfinished_work() const { return nullptr; }
};

/// In the order of their buttons.
std::vector<std::unique_ptr<Tool>> make_tools(const Context& context);

}  // namespace overfly::ui::tools
