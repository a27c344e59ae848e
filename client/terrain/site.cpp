#include "client/terrain/site.hpp"

#include <algorithm>

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "common/base/error.hpp"

namespace overfly::terrain {
namespace {

using geo::LatticePoint;
using geo::LatticeRect;

/// Past this, nine points no longer say how the ground curves.
constexpr double continental_m = 4e6;
/// Of a site that is longer than this for its width, such as a corridor, the middle is framed.
constexpr double max_framed_aspect = 2.5;
/// A site that is shorter than this share of all the ground lies in a landscape.
constexpr double surrounded_share = 0.6;

LatticeRect covered_by(const std::optional<dataset::Pyramid>& pyramid) {
    if (!pyramid) return {};
    const double spacing = sample_spacing(*pyramid, 0);
    const Rect& extent = pyramid->extent;
    return {(extent.x0 - 0.5) * spacing, (extent.y0 - 0.5) * spacing, (extent.x1 - 0.5) * spacing,
            (extent.y1 - 0.5) * spacing};
}

std::array<LatticeRect, 2> bounds_by_kind(const dataset::Manifest& manifest) {
    const LatticeRect imagery = covered_by(manifest.imagery);
    LatticeRect heights = covered_by(manifest.heights);
    if (manifest.imagery && manifest.heights) {
        // An elevation model of the same ground overhangs by a sample or two: no rim for that.
        const double rim = 4 * sample_spacing(*manifest.heights, 0);
        for (const auto edge :
             {&LatticeRect::u0, &LatticeRect::v0, &LatticeRect::u1, &LatticeRect::v1}) {
            if (std::abs(heights.*edge - imagery.*edge) <= rim) heights.*edge = imagery.*edge;
        }
    }
    return {imagery, heights};
}

LatticeRect joined(const std::array<LatticeRect, 2>& bounds) {
    if (bounds[0].empty() || bounds[1].empty()) return bounds[bounds[0].empty() ? 1 : 0];
    return hull(bounds[0], bounds[1]);
}

}  // namespace

LatticeRect tile_area(const dataset::Pyramid& pyramid, const dataset::TileKey& key) {
    const double side = dataset::tile_size * sample_spacing(pyramid, key.tier);
    return {key.x * side, key.y * side, (key.x + 1) * side, (key.y + 1) * side};
}

std::shared_ptr<const dataset::Manifest> exaggerated(
    std::shared_ptr<const dataset::Manifest> manifest, double factor) {
    if (factor == 1 || !manifest->heights) return manifest;
    auto stretched = std::make_shared<dataset::Manifest>(*manifest);
    stretched->heights->offset_m *= factor;
    stretched->heights->step_m *= factor;
    return stretched;
}

dataset::SiteEntry exaggerated(dataset::SiteEntry entry, double factor) {
    entry.low_m *= factor;
    entry.high_m *= factor;
    return entry;
}

Site::Site(std::shared_ptr<const dataset::Manifest> manifest)
    : manifest_(std::move(manifest)),
      bounds_(bounds_by_kind(*manifest_)),
      ground_bounds_(joined(bounds_)),
      placement_(manifest_->grid, ground_bounds_) {
    const LatticeRect whole = ground_bounds_;
    const double tolerance_m = pixel_m(whole.centre()) / 1000;
    const auto meet = [&](LatticePoint a, LatticePoint b) {
        return glm::distance(placement_.ground(a), placement_.ground(b)) < tolerance_m;
    };
    // A hair inside, so that rounding does not put the pole itself out of bounds.
    if (meet(whole.at(0, 0), whole.at(0.5, 0))) poles_v_[0] = whole.v0 + 1e-3;
    if (meet(whole.at(0, 1), whole.at(0.5, 1))) poles_v_[1] = whole.v1 - 1e-3;
    if (world().flat() || whole.u1 - whole.u0 < 2 || !meet(whole.at(0, 0.5), whole.at(1, 0.5)))
        return;
    wrap_px_ = whole.u1 - whole.u0;
    for (LatticeRect* rect : {&bounds_.front(), &bounds_.back(), &ground_bounds_}) {
        if (rect->u1 - rect->u0 != wrap_px_) continue;
        rect->u0 -= wrap_overlap_px;
        rect->u1 += wrap_overlap_px;
    }
}

double Site::height_m(double steps) const {
    return manifest_->heights ? manifest_->heights->offset_m + manifest_->heights->step_m * steps
                              : 0;
}

double Site::lowest_m() const {
    return manifest_->heights ? height_m(manifest_->heights->range.low) : 0;
}

double Site::highest_m() const {
    return manifest_->heights ? height_m(manifest_->heights->range.high) : 0;
}

glm::dmat2 Site::pixel_steps_m(LatticePoint point) const {
    constexpr double step = 1.0 / 16;
    point = ground_bounds_.clamp(point);
    const auto along = [&](double du, double dv) {
        return (placement_.ground({point.u + du, point.v + dv}) -
                placement_.ground({point.u - du, point.v - dv})) /
               (2 * step);
    };
    const glm::dmat3 axes = world().axes(world().place(placement_.ground(point)));
    return {glm::dvec2(along(step, 0) * axes), glm::dvec2(along(0, step) * axes)};
}

double Site::pixel_m(LatticePoint point) const {
    point = ground_bounds_.clamp(point);
    const glm::dvec3 here = placement_.ground(point);
    const LatticePoint centre = ground_bounds_.centre();
    // Toward the centre, since the projection may end at the bounds.
    const double du = std::copysign(0.25, centre.u - point.u);
    const double dv = std::copysign(0.25, centre.v - point.v);
    return 4 * std::max(glm::distance(here, placement_.ground({point.u + du, point.v})),
                        glm::distance(here, placement_.ground({point.u, point.v + dv})));
}

camera::Box Site::box(const LatticeRect& area, double low_m, double high_m) const {
    const LatticeRect inside{
        ground_bounds_.clamp({area.u0, area.v0}).u, ground_bounds_.clamp({area.u0, area.v0}).v,
        ground_bounds_.clamp({area.u1, area.v1}).u, ground_bounds_.clamp({area.u1, area.v1}).v};
    std::array<glm::dvec3, 9> ground;
    for (int j = 0; j < 3; ++j) {
        for (int i = 0; i < 3; ++i)
            ground[3 * j + i] = placement_.ground(inside.at(0.5 * i, 0.5 * j));
    }
    const glm::dvec3 centre = ground[4];
    double radius_m = 0;
    for (const glm::dvec3& point : ground)
        radius_m = std::max(radius_m, glm::distance(point, centre));
    if (!world().flat() && radius_m > continental_m) {
        return {.half_m = glm::dvec3(geo::World::radius_m + high_m), .top_m = high_m};
    }

    const glm::dvec3 up = world().up(centre);
    glm::dvec3 across = glm::cross(up, ground[5] - ground[3]);
    if (glm::length(across) < 1e-9) across = world().axes(world().place(centre))[0];
    across = glm::normalize(across);
    const glm::dmat3 axes(glm::cross(across, up), across, up);
    glm::dvec3 least(HUGE_VAL);
    glm::dvec3 most(-HUGE_VAL);
    for (const glm::dvec3& point : ground) {
        for (const double height_m : {low_m, high_m}) {
            const glm::dvec3 local = (point + height_m * world().up(point) - centre) * axes;
            least = glm::min(least, local);
            most = glm::max(most, local);
        }
    }
    const double bulge_m = world().flat() ? 0 : radius_m * radius_m / (8 * geo::World::radius_m);
    return {centre + axes * ((least + most) / 2.0), axes, (most - least) / 2.0 + bulge_m, high_m};
}

camera::View Site::opening_view(const std::optional<camera::Pose>& pose,
                                const camera::Lens& lens) const {
    if (pose && !world().flat() &&
        (std::abs(pose->place.north) > 90 || std::abs(pose->place.east) > 360)) {
        const geo::Place centre = world().place(placement_.ground(ground_bounds_.centre()));
        throw Error(
            "the camera at {}, {} is no longitude and latitude; this dataset lies at {:.5f}, "
            "{:.5f}",
            pose->place.east, pose->place.north, centre.east, centre.north);
    }
    return {world(), pose ? *pose : framing_pose(whole(), lens), lens};
}

dataset::SiteEntry Site::whole() const {
    const LatticeRect& area = manifest_->imagery ? bounds(dataset::Kind::imagery) : ground_bounds_;
    const auto pixel = [](double edge) { return static_cast<int>(std::lround(edge + 0.5)); };
    return {{pixel(area.u0), pixel(area.v0), pixel(area.u1), pixel(area.v1)},
            1,
            lowest_m(),
            highest_m()};
}

bool Site::surrounds(const dataset::SiteEntry& entry) const {
    return area_of(entry.area).longest_side() < surrounded_share * ground_bounds_.longest_side();
}

camera::Pose Site::framing_pose(const dataset::SiteEntry& entry, const camera::Lens& lens,
                                const Site* common) const {
    const LatticePoint middle = ground_bounds_.clamp(area_of(entry.area).centre());
    const glm::dmat2 steps = pixel_steps_m(middle);
    glm::dvec2 size_m = glm::abs(steps[0]) * (1.0 * entry.area.width()) +
                        glm::abs(steps[1]) * (1.0 * entry.area.height());
    geo::Place centre = world().place(placement_.ground(middle));
    if (const double longest_m = std::max(size_m.x, size_m.y);
        !world().flat() && longest_m > continental_m / 2) {
        centre.height_m =
            std::min(longest_m, 2 * geo::World::radius_m) * lens.focal_px() / lens.height_px;
        return {centre, 0, -90};
    }

    const bool is_surrounded =
        surrounds(entry) || (common && std::max(size_m.x, size_m.y) <
                                           surrounded_share * common->bounds().longest_side() *
                                               common->pixel_m(common->bounds().centre()));
    size_m = glm::min(size_m, max_framed_aspect * std::min(size_m.x, size_m.y));
    const double side_m = std::max(size_m.x, size_m.y);
    const double relief_m = entry.high_m - entry.low_m;
    const double half_height = std::atan(lens.height_px / 2.0 / lens.focal_px());
    centre.height_m = entry.low_m + (is_surrounded ? 0.5 : 0.3) * relief_m;
    const auto eye_at = [&](double back_m, double rise_m) {
        const glm::dmat3 axes = world().axes(centre);
        return world().place(world().position(centre) - axes[1] * back_m + axes[2] * rise_m);
    };

    if (is_surrounded) {
        // Nearly all of it, with some of its landscape. Its relief may be one slope that faces
        // away, and that goes on behind the camera, so the camera climbs with it.
        const double slope = std::atan(relief_m / size_m.y);
        const double elevation =
            std::min(std::max(glm::radians(22.0), slope + glm::radians(14.0)), glm::radians(80.0));
        const double distance_m = side_m * lens.focal_px() / lens.width_px + relief_m / 2;
        return {eye_at(distance_m * std::cos(elevation), distance_m * std::sin(elevation)), 0,
                glm::degrees(0.32 * half_height - elevation)};
    }

    // Near enough for the south edge to lie below the picture, and above every summit.
    const double back_m = 0.68 * size_m.y;
    const double rise_m = std::max(0.21 * side_m + 0.3 * relief_m, 0.15 * side_m + 0.7 * relief_m);
    const double far_edge = -std::atan2(rise_m - 0.7 * relief_m, back_m + size_m.y / 2);
    const double horizon =
        world().flat() ? 0 : -std::acos(1 / (1 + (rise_m + 0.3 * relief_m) / geo::World::radius_m));
    return {eye_at(back_m, rise_m), 0,
            glm::degrees(
                std::clamp(horizon - 0.78 * half_height, far_edge - 0.62 * half_height, far_edge))};
}

}  // namespace overfly::terrain
