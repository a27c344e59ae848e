#pragma once

#include "client/navigation/scene_file.hpp"
#include "client/ui/file_browser.hpp"

namespace overfly::app {

/// What to fly over.
struct Destination {
    navigation::SceneFile scene;
    /// That the scene has come from, if any.
    std::filesystem::path file;
    /// The pose is where a visit was left, and so is not the view to go home to.
    bool resumes = false;

    static Destination of(navigation::LayerOrigin layer) { return {{{std::move(layer)}}}; }
    bool empty() const { return scene.layers.empty(); }
    bool same_place(const Destination& other) const;
    /// The first layer's address or path.
    std::string where() const;
    /// For use until the layers have given their titles.
    std::string name() const;
};

/// By its name alone.
ui::FileKind kind_of(const std::filesystem::path& path);

/// Tells arguments or dropped files apart. Each dataset is a layer, and all rasters together make
/// one more. Whatever exists and is neither a dataset, a scene nor an overlay is left to the baker,
/// which knows more formats than any list of names. A vector file is an overlay if there is
/// other ground for it to lie on, or if that `is_open` already. Throws Error.
Destination destination_of(const std::vector<std::string>& sources, bool is_open = false);

}  // namespace overfly::app
