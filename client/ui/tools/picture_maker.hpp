#pragma once

#include "client/desktop/headless_engine.hpp"
#include "client/navigation/labels.hpp"
#include "client/navigation/scene_file.hpp"
#include "client/render/offscreen.hpp"
#include "client/ui/lettering.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::ui::tools {

/// What a picture shows besides the ground.
struct Annotations {
    std::vector<tracks::Line> lines;
    std::vector<navigation::Marking> markings;
    double divider = 0.5;
};

/// Draws screenshots and the frames of films, as the window would but for its interface. The
/// engine must outlive it. Every function throws Error.
class PictureMaker {
public:
    PictureMaker(desktop::HeadlessEngine& engine, const Tuning& tuning);

    render::Offscreen& offscreen() { return offscreen_; }
    /// Measures the markings, and reads the bookmarks. Returns why any could not be measured. It
    /// must come before the views are loaded.
    std::vector<std::string> annotate(const Annotations& annotations,
                                      const std::stop_token& stop = {});
    /// `seconds` after the last picture. With infinity, labels do not fade in.
    Image draw(const desktop::HeadlessEngine::Result& loaded, double seconds = HUGE_VAL);

private:
    desktop::HeadlessEngine& engine_;
    Tuning tuning_;
    render::Offscreen offscreen_;
    double divider_ = 0.5;
    std::vector<navigation::Label> labels_;
    std::vector<navigation::PoseEntry> bookmarks_;
    navigation::LabelLayout layout_;
    std::optional<Lettering> lettering_;
};

}  // namespace overfly::ui::tools
