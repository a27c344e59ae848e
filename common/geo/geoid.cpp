#include <cmath>
#include <memory>

#include <proj.h>

#include "common/base/error.hpp"
#include "common/geo/world.hpp"

namespace overfly::geo {

double geoid_height_m(const Place& place) {
    const std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context(
        proj_context_create(), proj_context_destroy);
    proj_log_level(context.get(), PJ_LOG_NONE);
    proj_context_set_enable_network(context.get(), 0);
    const std::unique_ptr<PJ, decltype(&proj_destroy)> shift(
        proj_create(context.get(), "+proj=vgridshift +grids=egm96_15.gtx +multiplier=1"),
        proj_destroy);
    const PJ_COORD at = proj_coord(proj_torad(place.east), proj_torad(place.north), 0, 0);
    const double height_m = shift ? proj_trans(shift.get(), PJ_FWD, at).xyz.z : HUGE_VAL;
    if (!std::isfinite(height_m))
        throw Error("PROJ has no EGM96 geoid. Install the package proj-data");
    return height_m;
}

}  // namespace overfly::geo
