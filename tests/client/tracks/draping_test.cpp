#include "client/tracks/draping.hpp"

#include <random>

#include <glm/geometric.hpp>
#include <gtest/gtest.h>

#include "client/tracks/filling.hpp"
#include "testing/scenery/ground.hpp"
#include "testing/scenery/local_dataset.hpp"

namespace overfly::tracks {
namespace {

using namespace testing;

/// Ground of 360 by 180 pixels whose coordinates are degrees.
terrain::Site site_in_degrees(const TemporaryFolder& folder, double west, double north,
                              double width_deg) {
    const Ground ground{Image(360, 180, {9, 9, 9, 255}), {}, width_deg, "EPSG:4326", west, north};
    return terrain::Site(LocalDataset(bake(folder, ground, std::to_string(west))).manifest());
}

TEST(Filling, CoversAPolygonOnceWithoutItsHoleAndLiesInTheMesh) {
    const TemporaryFolder folder;
    const LocalDataset dataset(bake(folder, {{}, rough_hills(300, 200), 1200}));
    const terrain::Site& site = dataset.site();
    const auto scene = terrain::SceneBuilder(dataset.manifest())
                           .build(dataset.view({150, 280}, 60, 0, -20, {60, 320, 200}),
                                  {.max_triangles = 5000}, dataset.tiles());
    // An L of 60,000 m² with a hole of 1250, and a square of which 10,000 m² lie on the data.
    const Track track{
        .paths = {{{100, -100},
                   {500, -100},
                   {500, -200},
                   {200, -200},
                   {200, -400},
                   {100, -400},
                   {100, -100}},
                  {{120, -120}, {170, -120}, {170, -170}, {120, -120}},
                  {{1100, -1100}, {1300, -1100}, {1300, -1300}, {1100, -1300}, {1100, -1100}}},
        .polygons = {{0, 2}, {2, 1}}};
    std::vector<Knot> knots;
    fill(ProjectedTrack(track, site).rings(viewpoint_of(site, *scene), 1e-4), site.bounds(), *scene,
         knots);
    double area_m2 = 0;
    for (std::size_t i = 0; i < knots.size(); i += 3) {
        const auto at = [&](int corner) {
            return scene->origin + glm::dvec3(knots[i + corner].position);
        };
        area_m2 += std::abs(glm::cross(at(1) - at(0), at(2) - at(0)).z) / 2;
        const glm::dvec3 middle = (at(0) + at(1) + at(2)) / 3.0;
        ASSERT_NEAR(middle.z,
                    scene->mesh->height_m(*site.placement().lattice({middle.x, middle.y})), 0.002);
    }
    EXPECT_NEAR(area_m2, 68'750, 1);
}

TEST(Draping, LinesLieInTheMeshAtEveryStageOfAMorph) {
    const TemporaryFolder folder;
    const LocalDataset dataset(bake(folder, {{}, rough_hills(300, 200), 1200}));
    const terrain::Site& site = dataset.site();
    std::mt19937 random(1);
    Track track{"", {{{-300, -100}}, {{600, -600}}, {{100, -100}, {1100, -1100}}}};
    for (int i = 0; i < 30; ++i)
        track.paths[0].push_back({random() % 1400 - 100.0, 100.0 - random() % 1400});
    const ProjectedTrack projected(track, site);

    terrain::SceneBuilder builder(dataset.manifest());
    const camera::View view = dataset.view({150, 280}, 60, 0, -20, {60, 320, 200});
    builder.build(view, {.max_triangles = 500}, dataset.tiles());
    const auto scene = builder.build(view, {}, dataset.tiles(), /*follows=*/true);
    const std::vector<DrapedLine> draped_lines = drape(projected, site, *scene, 1e-3);
    EXPECT_EQ(draped_lines.back().size(), 1);

    double most_moved_m = 0;
    for (const DrapedLine& draped_line : draped_lines) {
        for (std::size_t i = 0; i < draped_line.size(); ++i) {
            const Knot& next = draped_line[std::min(i + 1, draped_line.size() - 1)];
            most_moved_m =
                std::max<double>(most_moved_m, glm::distance(next.position, next.old_position));
            for (const float fade : {0.F, 0.4F, 1.F}) {
                const glm::dvec3 at =
                    scene->origin +
                    glm::dvec3(glm::mix(
                        glm::mix(draped_line[i].old_position, draped_line[i].position, fade),
                        glm::mix(next.old_position, next.position, fade), 0.5F));
                ASSERT_TRUE(at.x > -0.01 && at.x < 1200.01 && at.y < 0.01 && at.y > -1200.01);
                ASSERT_NEAR(at.z,
                            scene->mesh->height_m(*site.placement().lattice({at.x, at.y}), fade),
                            0.002);
            }
        }
    }
    EXPECT_GT(most_moved_m, 3);
}

TEST(ProjectedTrack, KeepsFewPointsOfALongTrackAndStaysWithinItsTolerance) {
    const TemporaryFolder folder;
    const LocalDataset dataset(bake(folder, {Image(100, 100, {9, 9, 9, 255}), {}, 10'000}));
    const auto north_at = [](double east) { return -5000 + 300 * std::sin(east / 100); };
    Track track{"", {{}}};
    for (int i = 0; i < 100'000; ++i) track.paths[0].push_back({0.1 * i, north_at(0.1 * i)});

    const ProjectedTrack::Viewpoint viewpoint{{2000, -5000, 0}, 50};
    const std::vector<Polyline> lines =
        ProjectedTrack(track, dataset.site()).simplified(viewpoint, 1e-3);
    ASSERT_EQ(lines.size(), 1);
    EXPECT_LT(lines[0].size(), 1000);
    std::size_t edge = 1;
    for (const Point& point : track.paths[0]) {
        const auto end = [&](std::size_t i) {
            return dataset.site().placement().ground(lines[0][i]);
        };
        while (edge + 1 < lines[0].size() && end(edge).x < point.east) ++edge;
        const glm::dvec3 at(point.east, point.north, 0);
        const double off_m =
            glm::length(glm::cross(at - end(edge - 1), glm::normalize(end(edge) - end(edge - 1))));
        ASSERT_LE(off_m, 1e-3 * std::max(glm::distance(at, viewpoint.foot), 50.0));
    }
}

TEST(ProjectedTrack, CrossesTheDateLineTheShortWay) {
    const TemporaryFolder folder;
    const Track track{"", {{{179.9, -17}, {-179.9, -17}}, {{0, 17}, {1, 17}}}};
    const auto lines_on = [&](const terrain::Site& site) {
        return ProjectedTrack({"", {track.paths[0]}}, site).simplified({{0, 0, 0}, 1}, 1e-3);
    };
    const terrain::Site island = site_in_degrees(folder, 179.5, -16.8, 1);
    const std::vector<Polyline> whole = lines_on(island);
    ASSERT_EQ(whole.size(), 1);
    EXPECT_NEAR(whole[0].back().u - whole[0].front().u, 72, 0.01);
    EXPECT_EQ(ProjectedTrack(track, island).simplified({{0, 0, 0}, 1}, 1e-3), whole);

    const std::vector<Polyline> halves = lines_on(site_in_degrees(folder, -180, 90, 360));
    ASSERT_EQ(halves.size(), 2);
    for (const Polyline& half : halves) EXPECT_NEAR(half.back().u - half.front().u, 0.1, 1e-4);
}

TEST(ProjectedTrack, ALongEdgeFromFarOutsideKeepsToItsParallel) {
    const TemporaryFolder folder;
    const LocalDataset dataset(bake(
        folder, {Image(400, 400, {9, 9, 9, 255}), {}, 40'000, "EPSG:32632", 480'000, 5'220'000}));
    const terrain::Site& site = dataset.site();
    const glm::dvec3 foot = site.world().position({9, 47});
    const std::vector<Polyline> lines =
        ProjectedTrack({"", {{{-20, 47}, {50, 47}}}}, site).simplified({foot, 1}, 1e-4);
    ASSERT_EQ(lines.size(), 1);
    EXPECT_NEAR(lines[0].back().u - lines[0].front().u, 400, 0.01);
    for (std::size_t i = 1; i < lines[0].size(); ++i) {
        const glm::dvec3 middle = site.placement().ground(midpoint(lines[0][i - 1], lines[0][i]));
        EXPECT_NEAR(site.world().place(middle).north, 47, 1e-4);  // A tenth of a pixel.
    }
}

}  // namespace
}  // namespace overfly::tracks
