#include "baker/data_tool/commands.hpp"
#include "baker/data_tool/geotiff.hpp"
#include "baker/data_tool/stored_heights.hpp"
#include "baker/pyramid/progress.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

constexpr double max_difference_samples = 1LL << 34;

/// Around the samples of `field` that may lie over `other`.
Rect samples_over(const analysis::HeightField& field, const analysis::HeightField& other) {
    constexpr int steps = 32;
    const Box own = region::box_of(field.pyramid().extent);
    const Box theirs = region::box_of(other.pyramid().extent).grown({1, 1});
    Box box;
    for (int row = 0; row <= steps; ++row) {
        for (int column = 0; column <= steps; ++column) {
            const auto at = [&](const Box& within) {
                return within.low +
                       Point{within.size().x * column, within.size().y * row} * (1.0 / steps);
            };
            if (theirs.contains(other.point_at(field.place_at(at(own))))) box.add(at(own));
            if (const Point point = field.point_at(other.place_at(at(theirs))); point.known())
                box.add(point);
        }
    }
    box = box.grown(box.size() * (1.0 / steps / 4)).within(own);
    return box.empty() ? Rect{} : overlap(region::rect_around(box), field.pyramid().extent);
}

}  // namespace

void write_difference(const std::string& path, const DifferenceOptions& options) {
    const StoredHeights later(path);
    const StoredHeights base(options.base_path);
    require_no_dataset(options.output_path);
    require_comparable(later, base);
    const Rect samples = samples_over(later.field, base.field);
    const std::optional<int> tier =
        samples.empty() ? std::nullopt : later.field.reader().finest_tier(samples);
    if (!tier) {
        throw Error("the two do not overlap: one covers {}, and the other {}",
                    later.describe_extent(), base.describe_extent());
    }
    const int level = dataset::levels_per_tier * *tier;
    const Rect window = samples.coarsened(level);
    if (1.0 * window.width() * window.height() > max_difference_samples)
        throw Error("the overlap has {} × {} samples, which is too many", window.width(),
                    window.height());
    GeoTiffWriter writer(options.output_path, GeoTiffWriter::Content::heights, window.width(),
                         window.height(), later.window_to_crs(level, window),
                         text_property(later.file, property::crs));
    const Rect tiles = dataset::tiles_of(window, 0);
    bool has_any = false;
    {
        Progress progress("Subtracting", std::int64_t{tiles.width()} * tiles.height());
        for (int y = tiles.y0; y < tiles.y1; ++y) {
            for (int x = tiles.x0; x < tiles.x1; ++x, progress.advance(1)) {
                const Rect part =
                    overlap(Rect{x, y, x + 1, y + 1}.scaled(dataset::tile_size), window);
                Plane change_m = later.field.read_m(level, part);
                const Plane base_m = base.field.read_m(later.field, level, part);
                for (std::size_t i = 0; float& value_m : change_m.values()) {
                    value_m += static_cast<float>(options.offset_m) - base_m.values()[i++];
                    has_any |= !std::isnan(value_m);
                    if (std::isnan(value_m)) value_m = void_height;
                }
                writer.write(change_m, part.x0 - window.x0, part.y0 - window.y0);
            }
        }
    }
    if (!has_any) throw Error("the two have no heights in common");
    writer.finish();
    fmt::print("Wrote {} ({} × {} pixels)\n", options.output_path, window.width(), window.height());
}

}  // namespace overfly::baker
