#pragma once

#include <functional>
#include <string>

#include "client/camera/navigator.hpp"
#include "client/film/path_editor.hpp"
#include "client/queries/measurements.hpp"
#include "client/tracks/track.hpp"
#include "client/ui/input.hpp"
#include "client/ui/notices.hpp"
#include "client/ui/tools/open_layers.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::ui::tools {

/// What a tool asks of the application.
enum class Wish { none, add_files, add_from_server };

/// What the tools and the instruments see, and act on, during one frame.
struct Context {
    const Input& input;
    const engine::State& state;
    const terrain::Site& site;    ///< Of the layers' common grid, and exaggerated.
    double exaggeration;          ///< Of the site.
    const terrain::Scene* scene;  ///< Null at first.
    const camera::Ground& ground;
    /// The panel covers the window up to here.
    float left_px;

    camera::Navigator& navigator;
    /// The camera path, which moves the camera while it plays.
    film::PathEditor& editor;
    OpenLayers& layers;
    queries::Queries& queries;
    queries::Measurements& measurements;
    Tuning& tuning;
    Notices& notices;
    Wish& wish;
    /// All that a scene file would keep now.
    std::function<navigation::SceneFile()> scene_file;
    /// The lines that a film would show, but for those of the measurements.
    std::function<std::vector<tracks::Line>()> film_lines;
    /// Asks for a frame. It may be kept, and called on any thread.
    void (*wake)();

    /// Of the common grid, in true metres.
    const dataset::Manifest& manifest() const { return *state.manifest; }
    const camera::View& view() const { return navigator.view(); }
    /// An open layer's own, and exaggerated.
    const terrain::Site& site_of(const engine::LayerState& layer) const {
        return layers.site_of(layer, exaggeration);
    }
    /// The layer whose sites the state lists.
    const terrain::Site& front_site() const { return site_of(state.front_layer()); }
    /// Of the top layer that has one there, as far as it is drawn.
    std::optional<terrain::Elevation> elevation_at(const geo::Place& place) const;
    /// Flies to see all of a site of a layer.
    void frame(const terrain::Site& own, const dataset::SiteEntry& entry) const;

    /// The ground at a point of the picture, in true metres.
    std::optional<geo::Place> place_at(const glm::dvec2& point_px) const;
    /// The same place on the drawn ground, in true metres.
    geo::Place grounded(geo::Place place) const;
    /// Where the ground at a place is in the picture. Nothing if it is behind the camera.
    std::optional<glm::dvec2> picture_point(const geo::Place& place) const;
    /// The size of a pixel of the finest site at a place.
    double pixel_m(const geo::Place& place) const;
    /// Returns whether the action has succeeded. If not, its Error is shown.
    bool attempt(const std::function<void()>& action) const;
};

/// Where the user's things of that kind are kept for the front layer. Empty if there is no home.
std::filesystem::path kept_file(const engine::State& state, const char* kind);

}  // namespace overfly::ui::tools
