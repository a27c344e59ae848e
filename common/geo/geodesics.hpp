#pragma once

#include <geodesic.h>

namespace overfly::geo {

inline geod_geodesic wgs84_geodesics() {
    geod_geodesic wgs84{};
    geod_init(&wgs84, 6'378'137, 1 / 298.257223563);
    return wgs84;
}

}  // namespace overfly::geo
