#include <cstdlib>

#include "baker/data_tool/commands.hpp"
#include "baker/data_tool/geotiff.hpp"
#include "baker/pyramid/output.hpp"
#include "baker/sample/quarry.hpp"
#include "baker/sample/surroundings.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

namespace fs = std::filesystem;

// In the Alps, in UTM zone 32 north.
constexpr const char* sample_crs = "EPSG:32632";
constexpr Point north_west_corner{540'000, 5'180'000};

class ScratchFolder {
public:
    ScratchFolder() : path_(fs::temp_directory_path() / "overfly-sample-XXXXXX") {
        if (!mkdtemp(path_.data())) throw Error("cannot make a folder like {}", path_);
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        std::error_code ignored;
        fs::remove_all(path_, ignored);
    }

    std::string operator/(const char* name) const { return fs::path(path_) / name; }

private:
    std::string path_;
};

template <typename Pixels>
void write_geotiff(const std::string& path, GeoTiffWriter::Content content, const Pixels& pixels,
                   const sample::Landscape& land) {
    const double pixel_m = land.side_m / pixels.width();
    const Point corner = north_west_corner + Point{land.corner_m[0], -land.corner_m[1]};
    CrsCatalogue catalogue;
    GeoTiffWriter writer(path, content, pixels.width(), pixels.height(),
                         Affine::scale_then_move({pixel_m, -pixel_m}, corner),
                         named_crs(sample_crs, catalogue)->wkt);
    writer.write(pixels, 0, 0);
    writer.finish();
}

/// It frees the landscape before the bake.
void bake_landscape(sample::Landscape land, const char* title, PlanOptions options,
                    const OutputOptions& output) {
    const ScratchFolder folder;
    const std::string imagery = folder / "imagery.tif";
    const std::string dem = folder / "dem.tif";
    write_geotiff(imagery, GeoTiffWriter::Content::rgb, land.imagery, land);
    write_geotiff(dem, GeoTiffWriter::Content::heights, land.heights_m, land);
    land = {};
    options.input.imagery.files = {imagery};
    options.input.elevation.files = {dem};
    options.input.elevation.vertical_datum = "mean sea level";
    options.title = title;
    options.attribution = "Invented by Overfly; not a real place";
    bake(options, output);
}

}  // namespace

void bake_sample(const SampleOptions& sample, const PlanOptions& options,
                 const OutputOptions& output) {
    for (const std::string& path : {output.path, sample.landscape_path, sample.later_path}) {
        if (!path.empty()) require_replaceable(path, output.force);
    }
    fmt::print(stderr, "Eroding a valley...\n");
    const sample::LandscapeOptions plan{.imagery_size = sample.size_px};
    sample::Landscape valley = sample::generate_landscape(plan);
    if (!sample.landscape_path.empty()) {
        bake_landscape(sample::generate_surroundings(valley, plan.seed), "Sample landscape",
                       options, {sample.landscape_path, output.force});
    }
    if (!sample.later_path.empty()) {
        sample::dig_quarry(valley, plan.seed);
        bake_landscape(sample::survey_quarry(valley, plan.seed), "Quarry, a year later", options,
                       {sample.later_path, output.force});
    }
    bake_landscape(std::move(valley), "Sample valley", options, output);
}

}  // namespace overfly::baker
