#pragma once

#include "client/render/look.hpp"
#include "common/geo/world.hpp"

namespace overfly::render {

/// Where the sun is seen.
struct SunAngles {
    double azimuth_deg = 0;  ///< Clockwise from north.
    double elevation_deg = 0;

    /// A unit vector: east, north and up.
    glm::dvec3 direction() const;
};

/// From a place on Earth, with the refraction of standard air. Good to 0.01° above the horizon.
SunAngles sun_at(const Moment& moment, const geo::Place& place);

/// Whether the look's time places the sun. A flat world has no place on Earth.
inline bool sun_is_timed(const Look& look, geo::World world) {
    return look.time && !world.flat();
}

/// By the look's time, or else by hand.
SunAngles sun_of(const Look& look, geo::World world, const geo::Place& place);

}  // namespace overfly::render
