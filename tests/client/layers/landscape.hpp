#pragma once

#include <gmock/gmock.h>

#include "client/navigation/drawn_ground.hpp"
#include "client/terrain/picking.hpp"
#include "testing/scenery/layers.hpp"
#include "testing/scenery/measures.hpp"

namespace overfly::testing {

/// Green hills at about 600 m in UTM, 8 km wide, and a red survey at 650 m in the Swiss grid.
class Landscape : public ::testing::Test {
protected:
    static Ground hills_ground() {
        return {Image(256, 256, {40, 160, 40, 255}),
                rough_hills(256, 200),
                8000,
                "EPSG:32632",
                556'000,
                5'205'000};
    }
    static Ground survey_ground() {
        return survey_with_pit("EPSG:2056", 2'779'000, 1'203'800, 650);
    }
    static bool is_red(Rgba colour) { return colour.r > 3 * colour.g / 2 && colour != background; }
    static bool is_green(Rgba colour) { return colour.g > 2 * colour.r; }

    /// A place in the survey, by shares of its width and height, which may lie outside it.
    geo::Place in_survey(double s, double t, double height_m = 0) const {
        geo::Place place = place_of(own.site(), own.site().bounds().at(s, t));
        place.height_m = height_m;
        return place;
    }
    /// Straight down on the middle of the survey.
    camera::Pose above(double height_m) const { return {in_survey(0.5, 0.5, height_m), 0, -90}; }

    desktop::HeadlessEngine::Result shoot(const desktop::LayerSources& layers,
                                          const camera::Pose& pose,
                                          const terrain::Settings& settings = plain_settings()) {
        engine.emplace(layers);
        return engine->load(pose, lens, settings);
    }
    Image draw(const desktop::HeadlessEngine::Result& shot, const render::Look& look = plain_look) {
        return offscreen.draw(shot.scene, engine->site(), shot.view, look);
    }
    double ground_m(const desktop::HeadlessEngine::Result& shot, const geo::Place& place) const {
        return navigation::drawn_ground(engine->site(), 1, shot.scene.get()).height_m(place);
    }

    static constexpr camera::Lens lens{60, 320, 240};
    TemporaryFolder folder;
    std::string hills = bake(folder, hills_ground(), "hills");
    std::string survey = bake(folder, survey_ground(), "survey");
    LocalDataset own{survey};
    std::optional<desktop::HeadlessEngine> engine;
    render::Offscreen offscreen;
};

}  // namespace overfly::testing
