#include "client/terrain/drawn_tile.hpp"

#include <algorithm>
#include <cmath>

#include "client/terrain/interpolation.hpp"
#include "client/terrain/site.hpp"

namespace overfly::terrain {
namespace {

/// A tile's border is no edge of the data: the next tile says what lies beyond it.
geo::LatticeRect valid_area(const Rect& samples, const geo::LatticeRect& area) {
    const double spacing = area.longest_side() / dataset::tile_size;
    const auto edge = [&](double origin, int sample) {
        if (sample == 0 || sample == dataset::tile_size) return sample == 0 ? -HUGE_VAL : HUGE_VAL;
        return origin + (sample - 0.5) * spacing;
    };
    return {edge(area.u0, samples.x0), edge(area.v0, samples.y0), edge(area.u0, samples.x1),
            edge(area.v0, samples.y1)};
}

/// The flag of a coverage mask that is nearest to a point, or so many further on.
int flag_index(const DrawnTile& drawn_tile, double offset, int further = 0) {
    const int side = drawn_tile.coverage->side;
    const double sample = std::round(offset / drawn_tile.area.longest_side() * side) + further;
    return static_cast<int>(std::clamp(sample, 0.0, side - 1.0));
}

}  // namespace

Texture coverage_texture(const Raster<std::uint8_t>& flags) {
    Bytes bits(flags.values().size() / 8);
    for (std::size_t i = 0; i < flags.values().size(); ++i)
        bits[i / 8] |= flags.values()[i] & 1 << i % 8;
    return {Texture::Format::coverage, flags.width(), {std::move(bits)}};
}

std::size_t Texture::size_bytes() const {
    std::size_t total = 0;
    for (const Bytes& level : levels) total += level.size();
    return total;
}

void DrawnTile::set_validity(const dataset::Validity& validity, const Site& site,
                             const DrawnTile* earlier) {
    valid = valid_area(validity.bounds, area);
    if (site.wrap_px() > 0) {
        valid.u0 -= Site::wrap_overlap_px;
        valid.u1 += Site::wrap_overlap_px;
    }
    valid = overlap(valid, site.bounds(key.kind));
    if (validity.flags.empty()) return;
    coverage =
        earlier ? earlier->coverage : std::make_shared<Texture>(coverage_texture(validity.flags));
}

Planes DrawnTile::read(const Rect& rect) const {
    Planes planes(plane_count(key.kind), Plane(rect.width(), rect.height()));
    for (int y = 0; y < rect.height(); ++y) {
        if (key.kind == dataset::Kind::heights) {
            std::copy_n(&heights.at(rect.x0 + apron, rect.y0 + y + apron), rect.width(),
                        planes[0].row(y));
            continue;
        }
        const Rgba* row = &colours.at(rect.x0 + apron, rect.y0 + y + apron);
        for (int x = 0; x < rect.width(); ++x) {
            planes[0].at(x, y) = row[x].r;
            planes[1].at(x, y) = row[x].g;
            planes[2].at(x, y) = row[x].b;
        }
    }
    return planes;
}

double DrawnTile::height_steps(geo::LatticePoint point) const {
    const double last = heights.width() - 3;
    const double x = std::clamp((point.u - area.u0) / spacing() + apron, 1.0, last);
    const double y = std::clamp((point.v - area.v0) / spacing() + apron, 1.0, last);
    return interpolate_height(surface(), x, y, unit_slope);
}

bool DrawnTile::covers(geo::LatticePoint point) const {
    if (!valid.contains(point) || !coverage) return valid.contains(point);
    const int index = flag_index(*this, point.v - area.v0) * coverage->side +
                      flag_index(*this, point.u - area.u0);
    return (coverage->levels[0][index / 8] >> index % 8 & 1) != 0;
}

Cover DrawnTile::cover(const geo::LatticeRect& rect) const {
    if (overlap(valid, rect).empty()) return Cover::none;
    bool any = !coverage;
    bool all = valid.contains(rect);
    if (coverage) {
        // The shader smooths the mask over the flags around each point.
        const int first = flag_index(*this, rect.u0 - area.u0, -1);
        const int last = flag_index(*this, rect.u1 - area.u0, 1);
        const int bottom = flag_index(*this, rect.v1 - area.v0, 1);
        for (int y = flag_index(*this, rect.v0 - area.v0, -1); y <= bottom && (all || !any); ++y) {
            for (int byte = first / 8; byte <= last / 8; ++byte) {
                const int wanted = (0xff << std::max(first - 8 * byte, 0)) &
                                   (0xff >> std::max(8 * byte + 7 - last, 0));
                const int flags = coverage->levels[0][y * coverage->side / 8 + byte] & wanted;
                any |= flags != 0;
                all &= flags == wanted;
            }
        }
    }
    return !any ? Cover::none : all ? Cover::all : Cover::part;
}

bool DrawnTile::is_finest_at(geo::LatticePoint point) const {
    const auto cell = [&](double offset) {
        return std::clamp(
            static_cast<int>(offset / area.longest_side() * dataset::children_per_side), 0,
            dataset::children_per_side - 1);
    };
    const int index =
        cell(point.v - area.v0) * dataset::children_per_side + cell(point.u - area.u0);
    return reduce == 0 && (finest_cells >> index & 1) != 0;
}

std::size_t DrawnTile::size_bytes() const {
    return colours.size_bytes() + heights.size_bytes() + mended_heights.size_bytes() +
           mesh_errors.size_bytes() + (texture ? texture->size_bytes() : 0) +
           (coverage ? coverage->size_bytes() : 0);
}

float unit_slope_of(const Site& site, const geo::LatticeRect& area, int reduce,
                    double exaggeration) {
    const double spacing_m =
        site.pixel_m(area.centre()) * area.longest_side() / (dataset::tile_size >> reduce);
    return static_cast<float>(spacing_m * exaggeration / site.manifest().heights->step_m);
}

}  // namespace overfly::terrain
