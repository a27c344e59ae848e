#pragma once

#include <memory>
#include <vector>

#include "client/terrain/coefficients.hpp"
#include "common/geo/lattice.hpp"

namespace overfly::terrain {

/// Texels as they go to the GPU: square, with the largest mipmap level first.
struct Texture {
    /// Packed normals are RGTC2. Coverage is a bit a texel, from the lowest bit of each byte.
    enum class Format { rgba, dxt1, normals, packed_normals, coverage };

    Format format = Format::rgba;
    int side = 0;
    std::vector<Bytes> levels;

    std::size_t size_bytes() const;
};

/// The samples that a drawn tile holds of its neighbours on each side, so that filtering runs on
/// across borders. With 8, four mipmap levels halve exactly.
constexpr int apron = 8;

constexpr int drawn_side(int reduce) {
    return (dataset::tile_size >> reduce) + 2 * apron;
}

/// How much of some ground.
enum class Cover { none, part, all };

class Site;
struct CodebookStack;

/// A tile made ready to draw: decoded, masked and joined to its neighbours. It never changes.
struct DrawnTile {
    dataset::TileKey key;
    int reduce = 0;         ///< 0 for 512² samples, 1 for 256².
    geo::LatticeRect area;  ///< From its first sample to the next tile's.

    /// Imagery, with the apron. Of codebook tiles only roots have any, for maps, and with no apron.
    Image colours;
    Plane heights;         ///< Heights in steps, with the apron, as the children build on them.
    Plane mended_heights;  ///< The same without their ringing. Empty if they have none.
    float unit_slope = 1;  ///< The steps from one sample to the next on a true slope of 45°.
    std::uint16_t finest_cells = 0;  ///< A bit for each child that the dataset does not have.
    /// For each sample of the area, in steps: how wrong a mesh that leaves it out may be.
    Plane mesh_errors;

    std::shared_ptr<const Texture> texture;         ///< Colours or normals.
    std::shared_ptr<const CodebookStack> codebook;  ///< In place of the colours' texture.
    geo::LatticeRect valid;                         ///< There is no data outside this.
    std::shared_ptr<const Texture> coverage;        ///< Flags over its area, if it has gaps.

    int samples() const { return dataset::tile_size >> reduce; }
    double spacing() const { return (area.u1 - area.u0) / samples(); }

    /// Takes `valid` and `coverage` from the tile's header, within the site's bounds.
    /// `earlier` is a drawn tile of the same header, if there is one.
    void set_validity(const dataset::Validity& validity, const Site& site,
                      const DrawnTile* earlier);

    /// A copy of some samples, counted from the tile's first. They may lie in the apron.
    Planes read(const Rect& rect) const;
    /// The heights that are drawn and measured.
    const Plane& surface() const { return mended_heights.empty() ? heights : mended_heights; }
    /// Within the range of the four samples around the point; level beyond the apron.
    double height_steps(geo::LatticePoint point) const;
    /// Whether it has data at the point.
    bool covers(geo::LatticePoint point) const;
    /// How much of a rectangle is drawn with data. `part` may also mean none or all.
    Cover cover(const geo::LatticeRect& rect) const;
    /// Whether the dataset has no finer samples there.
    bool is_finest_at(geo::LatticePoint point) const;

    std::size_t size_bytes() const;
};

/// From square flags of 0 and 255, with a side that is a multiple of 8.
Texture coverage_texture(const Raster<std::uint8_t>& flags);

/// DrawnTile::unit_slope for a tile of heights over that area of an exaggerated site.
float unit_slope_of(const Site& site, const geo::LatticeRect& area, int reduce,
                    double exaggeration);

}  // namespace overfly::terrain
