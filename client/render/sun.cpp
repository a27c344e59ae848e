#include "client/render/sun.hpp"

#include <algorithm>
#include <cmath>

#include <erfa.h>
#include <erfam.h>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

namespace overfly::render {
namespace {

constexpr double unix_epoch_jd = 2'440'587.5;

/// A unit vector in the Earth's own axes. UTC stands in for both the Earth's rotation and the
/// ephemeris's time, which moves the sun by 0.004° at most.
glm::dvec3 toward_sun(const Moment& moment) {
    const double days = static_cast<double>(moment.utc_s) / ERFA_DAYSEC;
    double earth[2][3];  // Around the sun: the position in au, and the velocity in au a day.
    double barycentric[2][3];
    eraEpv00(unix_epoch_jd, days, earth, barycentric);
    double apparent[3];
    for (int i = 0; i < 3; ++i) apparent[i] = earth[1][i] * eraPm(earth[0]) / ERFA_DC - earth[0][i];
    double terrestrial_from_celestial[3][3];
    eraC2t00b(unix_epoch_jd, days, unix_epoch_jd, days, 0, 0, terrestrial_from_celestial);
    eraRxp(terrestrial_from_celestial, apparent, apparent);
    return glm::normalize(glm::dvec3(apparent[0], apparent[1], apparent[2]));
}

/// Sæmundsson's formula. It fades out below the horizon, where it has no meaning.
double refraction_deg(double elevation_deg) {
    const double held_deg = std::clamp(elevation_deg, -1.0, 89.0);
    const double lift_deg = 1.02 / 60 / std::tan(glm::radians(held_deg + 10.3 / (held_deg + 5.11)));
    return lift_deg * std::clamp(1 + (elevation_deg + 1) / 4, 0.0, 1.0);
}

}  // namespace

glm::dvec3 SunAngles::direction() const {
    const double azimuth = glm::radians(azimuth_deg);
    const double elevation = glm::radians(elevation_deg);
    return {std::sin(azimuth) * std::cos(elevation), std::cos(azimuth) * std::cos(elevation),
            std::sin(elevation)};
}

SunAngles sun_at(const Moment& moment, const geo::Place& place) {
    const glm::dvec3 local = toward_sun(moment) * geo::World(/*flat=*/false).axes(place);
    const double elevation_deg = glm::degrees(std::atan2(local.z, std::hypot(local.x, local.y)));
    return {std::fmod(glm::degrees(std::atan2(local.x, local.y)) + 360, 360),
            std::min(elevation_deg + refraction_deg(elevation_deg), 90.0)};
}

SunAngles sun_of(const Look& look, geo::World world, const geo::Place& place) {
    if (sun_is_timed(look, world)) return sun_at(*look.time, place);
    return {look.sun_azimuth_deg, look.sun_elevation_deg};
}

}  // namespace overfly::render
