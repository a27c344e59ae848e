#pragma once

#include <array>
#include <cmath>
#include <memory>

#include <glm/mat2x2.hpp>

#include "client/camera/view.hpp"
#include "common/dataset/site_list.hpp"
#include "common/geo/placement.hpp"

namespace overfly::terrain {

/// Grid pixels between the samples of a tier.
inline double sample_spacing(const dataset::Pyramid& pyramid, int tier) {
    return std::ldexp(1.0, pyramid.spacing_shift + dataset::levels_per_tier * tier);
}

/// From a tile's first sample to the next tile's.
geo::LatticeRect tile_area(const dataset::Pyramid& pyramid, const dataset::TileKey& key);

/// The same dataset with every height multiplied by `factor`; for 1, the very same object.
std::shared_ptr<const dataset::Manifest> exaggerated(
    std::shared_ptr<const dataset::Manifest> manifest, double factor);

/// The same site with its heights multiplied by `factor`.
dataset::SiteEntry exaggerated(dataset::SiteEntry entry, double factor);

/// The ground that some grid pixels cover.
inline geo::LatticeRect area_of(const Rect& pixels) {
    return {pixels.x0 - 0.5, pixels.y0 - 0.5, pixels.x1 - 0.5, pixels.y1 - 0.5};
}

/// A dataset's size and place in the world. An object serves one thread at a time.
class Site {
public:
    /// Throws Error if the dataset cannot be placed.
    explicit Site(std::shared_ptr<const dataset::Manifest> manifest);

    const dataset::Manifest& manifest() const { return *manifest_; }
    const std::shared_ptr<const dataset::Manifest>& shared_manifest() const { return manifest_; }
    const geo::Placement& placement() const { return placement_; }
    geo::World world() const { return placement_.world(); }

    /// Where there may be ground of that kind; empty if the dataset has none.
    const geo::LatticeRect& bounds(dataset::Kind kind) const {
        return bounds_[static_cast<int>(kind)];
    }
    /// Where there may be ground at all.
    const geo::LatticeRect& bounds() const { return ground_bounds_; }

    /// The pixels once round the Earth, if the dataset goes all the way; else 0. Its two ends then
    /// overlap by `wrap_overlap_px` each, within the bounds, so that nothing shows between them.
    double wrap_px() const { return wrap_px_; }
    static constexpr double wrap_overlap_px = 1.0 / 16;
    /// The point itself or, for one past a pole, the pole, which is where it is placed.
    geo::LatticePoint short_of_poles(geo::LatticePoint point) const {
        return {point.u, std::clamp(point.v, poles_v_[0], poles_v_[1])};
    }

    double height_m(double steps) const;
    double lowest_m() const;
    double highest_m() const;

    /// Metres east and north for a pixel along u (first column) and along v.
    glm::dmat2 pixel_steps_m(geo::LatticePoint point) const;
    /// The longer side of a pixel.
    double pixel_m(geo::LatticePoint point) const;

    /// Around the part of `area` that is within bounds(), between two heights.
    camera::Box box(const geo::LatticeRect& area, double low_m, double high_m) const;

    /// The dataset as one entry of a list of sites: its imagery, or else its heights.
    dataset::SiteEntry whole() const;
    /// Whether there is much more ground than this site.
    bool surrounds(const dataset::SiteEntry& entry) const;
    /// From the south and above the site's own ground, with the horizon in view unless that ground
    /// is steep. The entry's heights are stretched as this site is. `common` holds all layers, if
    /// there are others.
    camera::Pose framing_pose(const dataset::SiteEntry& entry, const camera::Lens& lens,
                              const Site* common = nullptr) const;

    /// From the pose given or, with none, framing whole().
    /// Throws Error if the world has no such place.
    camera::View opening_view(const std::optional<camera::Pose>& pose,
                              const camera::Lens& lens) const;

private:
    std::shared_ptr<const dataset::Manifest> manifest_;
    std::array<geo::LatticeRect, 2> bounds_;
    geo::LatticeRect ground_bounds_;
    geo::Placement placement_;
    double wrap_px_ = 0;
    std::array<double, 2> poles_v_{-HUGE_VAL, HUGE_VAL};
};

}  // namespace overfly::terrain
