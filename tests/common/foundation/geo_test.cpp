#include <random>

#include <glm/geometric.hpp>
#include <gtest/gtest.h>

#include "common/base/error.hpp"
#include "common/geo/placement.hpp"

namespace overfly::geo {
namespace {

const std::string utm_32 =
    "+proj=pipeline +step +inv +proj=utm +zone=32 +ellps=WGS84 +step +proj=unitconvert +xy_in=rad "
    "+xy_out=deg";

TEST(World, HasTheAxesOfWgs84AndFindsEveryPlaceAgain) {
    const World earth(false);
    EXPECT_NEAR(earth.position({90, 0, 100}).y, 6'378'237, 1e-6);
    EXPECT_NEAR(earth.position({0, 90, 0}).z, 6'356'752.3142, 1e-3);
    std::mt19937 random(1);
    std::uniform_real_distribution<double> share(-1, 1);
    for (int round = 0; round < 500; ++round) {
        const Place place{180 * share(random), 90 * share(random),
                          std::pow(10, 3 + 4 * share(random)) - 11'000};
        EXPECT_LT(glm::distance(earth.position(earth.place(earth.position(place))),
                                earth.position(place)),
                  1e-5);
        EXPECT_NEAR(
            glm::dot(earth.axes(place)[2], earth.up(earth.position({place.east, place.north}))), 1,
            1e-12);
    }
}

TEST(Placement, IsWithinAMillimetreOfProj) {
    const Placement placement({{400'000, 2, 0.3, 5'300'000, 0.3, -2}, utm_32},
                              {0, 0, 90'000, 90'000});
    const Pipeline exact(utm_32);
    std::mt19937 random(2);
    std::uniform_real_distribution<double> pixel(0, 90'000);
    for (int round = 0; round < 500; ++round) {
        const LatticePoint point{pixel(random), pixel(random)};
        const LonLat place =
            *exact.to_lon_lat({400'000 + 2 * (point.u + 0.5) + 0.3 * (point.v + 0.5),
                               5'300'000 + 0.3 * (point.u + 0.5) - 2 * (point.v + 0.5)});
        EXPECT_LT(glm::distance(placement.position(point, 900),
                                World(false).position({place.lon_deg, place.lat_deg, 900})),
                  1e-3);
        EXPECT_NEAR(placement.lattice({place.lon_deg, place.lat_deg})->u, point.u, 1e-4);
    }
}

TEST(Placement, FindsGroundOnBothSidesOf180Degrees) {
    const Placement placement({{179, 0.01, 0, -16, 0, -0.01}, "+proj=noop"},
                              {-0.5, -0.5, 199.5, 99.5});
    EXPECT_NEAR(placement.lattice({179.5, -16.5})->u, 49.5, 1e-6);
    EXPECT_NEAR(placement.lattice({-179.5, -16.5})->u, 149.5, 1e-6);
}

TEST(Pipeline, RefusesAnythingThatWouldOpenAFile) {
    for (const char* definition :
         {"EPSG:4326", "+proj=hgridshift +grids=shift.tif", "+proj=tinshift +file=a.json",
          "+proj=pipeline +step +init=list:1", "+proj=defmodel +model=m.json",
          "+proj=longlat +datum=NAD27", "+proj=noop +a=../b", "+proj=nonsense", ""}) {
        EXPECT_THROW(Pipeline{definition}, Error) << definition;
    }
}

}  // namespace
}  // namespace overfly::geo
