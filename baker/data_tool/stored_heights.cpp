#include "baker/data_tool/stored_heights.hpp"

#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

dataset::Manifest with_heights(dataset::Manifest manifest, const std::string& path) {
    if (!manifest.heights) throw Error("{} has no heights. Bake it with --dem", path);
    return manifest;
}

}  // namespace

StoredHeights::StoredHeights(const std::string& path)
    : file(dataset::DatasetFile::open(path)), field(tiles, with_heights(tiles.manifest(), path)) {
    const Frame frame = frame_of({tiles.manifest(), text_property(file, property::crs)}, catalogue);
    const double spacing = std::exp2(field.pyramid().spacing_shift);
    crs = frame.crs;
    to_crs = frame.transform * Affine::scale_then_move({spacing, spacing}, {0.5, 0.5});
}

std::string StoredHeights::describe_extent() const {
    return describe_area(*crs, to_crs(region::box_of(field.pyramid().extent)));
}

Affine StoredHeights::window_to_crs(int level, const Rect& window) const {
    const double spacing = std::exp2(level);
    return to_crs * Affine::scale_then_move({spacing, spacing},
                                            Point{window.x0 - 0.5, window.y0 - 0.5} * spacing);
}

void require_comparable(const StoredHeights& one, const StoredHeights& other) {
    if (other.field.world() != one.field.world())
        throw Error("only one of the two datasets has a CRS, so they cannot be compared");
    const std::string& datum = one.tiles.manifest().vertical_datum;
    const std::string& other_datum = other.tiles.manifest().vertical_datum;
    if (!datum.empty() && !other_datum.empty() && datum != other_datum)
        fmt::print(stderr, "The vertical datums differ, and no height is shifted\n");
}

}  // namespace overfly::baker
