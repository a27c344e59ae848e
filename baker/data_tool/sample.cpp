#include <cstdlib>

#include "baker/data_tool/commands.hpp"
#include "baker/data_tool/geotiff.hpp"
#include "baker/pyramid/output.hpp"
#include "baker/sample/landscape.hpp"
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
                   double side_m) {
    const double pixel_m = side_m / pixels.width();
    CrsCatalogue catalogue;
    GeoTiffWriter writer(path, content, pixels.width(), pixels.height(),
                         Affine::scale_then_move({pixel_m, -pixel_m}, north_west_corner),
                         named_crs(sample_crs, catalogue)->wkt);
    writer.write(pixels, 0, 0);
    writer.finish();
}

}  // namespace

void bake_sample(int size_px, PlanOptions options, const OutputOptions& output) {
    require_replaceable(output.path, output.force);
    const ScratchFolder folder;
    const std::string imagery = folder / "imagery.tif";
    const std::string dem = folder / "dem.tif";
    {
        fmt::print(stderr, "Eroding a valley...\n");
        const sample::Landscape land = sample::generate_landscape({.imagery_size = size_px});
        write_geotiff(imagery, GeoTiffWriter::Content::rgb, land.imagery, land.side_m);
        write_geotiff(dem, GeoTiffWriter::Content::heights, land.heights_m, land.side_m);
    }
    options.input.imagery.files = {imagery};
    options.input.elevation.files = {dem};
    options.input.elevation.vertical_datum = "mean sea level";
    options.title = "Sample valley";
    options.attribution = "Invented by Overfly; not a real place";
    bake(options, output);
}

}  // namespace overfly::baker
