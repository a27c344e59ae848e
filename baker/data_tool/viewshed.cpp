#include "common/analysis/viewshed.hpp"

#include "baker/data_tool/commands.hpp"
#include "baker/data_tool/geotiff.hpp"
#include "baker/data_tool/stored_heights.hpp"
#include "common/base/error.hpp"
#include "common/platform/thread_pool.hpp"

namespace overfly::baker {

void write_viewshed(const std::string& path, const ViewshedOptions& options, int thread_count) {
    using analysis::Viewshed;
    static_assert(Viewshed::unknown == void_class);
    const StoredHeights heights(path);
    require_no_dataset(options.output_path);
    const analysis::HeightField& field = heights.field;
    const geo::Place place{options.from.at(0), options.from.at(1)};
    const bool is_place = field.world().flat() || std::abs(place.north) <= 90;
    const Point point = is_place ? field.point_at(place) : Point{};
    if (std::isnan(field.height_m(point))) {
        throw Error("{} has no height at --from {},{}. It covers {}{}", path, place.east,
                    place.north, heights.describe_extent(),
                    field.world().flat() ? "" : ", and the longitude comes first");
    }
    platform::ThreadPool threads(thread_count);
    const Viewshed viewshed = compute_viewshed(
        field, {point, options.eye_m, options.target_m, options.radius_m}, &threads);

    const Rect& window = viewshed.window;
    GeoTiffWriter writer(options.output_path, GeoTiffWriter::Content::classes, window.width(),
                         window.height(), heights.window_to_crs(viewshed.level, window),
                         text_property(heights.file, property::crs));
    writer.write(viewshed.cells, 0, 0);
    writer.finish();

    const auto count = [&](std::uint8_t value) {
        return static_cast<double>(std::ranges::count(viewshed.cells.values(), value));
    };
    const double seen = count(Viewshed::seen);
    fmt::print("Wrote {} ({} × {} pixels of {:.3g} m): {:.1f} % of its ground is seen\n",
               options.output_path, window.width(), window.height(), viewshed.spacing_m,
               100 * seen / (seen + count(Viewshed::hidden)));
    if (!viewshed.is_finest)
        fmt::print("The dataset has finer heights, which a smaller --radius would use.\n");
}

}  // namespace overfly::baker
