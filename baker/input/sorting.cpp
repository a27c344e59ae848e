#include "baker/input/sorting.hpp"

#include <array>

#include <fmt/core.h>

#include "baker/input/survey.hpp"

namespace overfly::baker {
namespace {

enum class Look : std::uint8_t {
    colours,
    heights,
    grey,       ///< Bytes, with a place on the ground.
    plain_grey  ///< Bytes, with none: a photograph, or a game's heightmap.
};

struct Finding {
    Look look;
    const char* reason;
};

/// Heights packed into colours hardly move the red byte, while another runs through its range.
Finding look_at_bytes(Sheet sheet, GDALDatasetH dataset, Finding if_grey) {
    // Lossy compression would ruin heights, and this spares a look at most photographs.
    const char* packing = GDALGetMetadataItem(dataset, "COMPRESSION", "IMAGE_STRUCTURE");
    if (packing && std::string_view(packing).ends_with("JPEG") && sheet.transform)
        return {Look::colours, "colours"};
    choose_bands(sheet, dataset, {1, 2, 3}, find_band(dataset, GCI_AlphaBand), "0");
    const std::vector<float> bytes = survey({sheet}, [](const Sheet&) { return true; }).numbers[0];
    std::array low{255.F, 255.F, 255.F};
    std::array high{0.F, 0.F, 0.F};
    bool grey = true;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        low[i % 3] = std::min(low[i % 3], bytes[i]);
        high[i % 3] = std::max(high[i % 3], bytes[i]);
        grey &= bytes[i] == bytes[i - i % 3];
    }
    if (grey) return if_grey;
    const float red_range = high[0] - low[0];
    const bool wraps = std::max(high[1] - low[1], high[2] - low[2]) >= 240;
    const bool terrain_rgb = high[0] <= 2;
    const bool terrarium = low[0] >= 85 && high[0] <= 163 && (wraps || red_range == 0);
    if (terrain_rgb || terrarium) return {Look::heights, "heights packed into colours"};
    return {Look::colours, "colours"};
}

Finding look_at(const RasterName& raster, CrsCatalogue& catalogue) {
    const DatasetHandle handle = open_raster(raster.source, raster.name);
    GDALDatasetH dataset = handle.get();
    const Sheet sheet = describe_sheet(raster, dataset, catalogue);
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    const bool bytes = GDALGetRasterDataType(band) == GDT_Byte;
    const Finding grey{sheet.transform ? Look::grey : Look::plain_grey, "grey bytes"};
    if (GDALGetRasterCount(dataset) >= 3) {
        return bytes ? look_at_bytes(sheet, dataset, grey)
                     : Finding{Look::colours, "three bands or more"};
    }
    if (GDALGetRasterColorTable(band)) return {Look::colours, "a palette"};
    if (!bytes) return {Look::heights, "one band, deeper than a byte"};
    if (std::string_view(GDALGetDriverShortName(GDALGetDatasetDriver(dataset))) == "XYZ")
        return {Look::heights, "a table of points"};
    const bool measured = *GDALGetRasterUnitType(band) != '\0' ||
                          GDALGetRasterScale(band, nullptr) != 1 ||
                          GDALGetRasterOffset(band, nullptr) != 0;
    return measured ? Finding{Look::heights, "one band, with a unit or a scale"} : grey;
}

}  // namespace

SortedRasters sort_rasters(const InputOptions& options, Notes& notes) {
    const std::vector<RasterName> rasters = find_rasters(options.unsorted);
    CrsCatalogue catalogue;
    std::vector<Finding> findings;
    findings.reserve(rasters.size());
    for (const RasterName& raster : rasters) findings.push_back(look_at(raster, catalogue));
    const auto any = [&](Look look) {
        return std::ranges::count(findings, look, &Finding::look) > 0;
    };
    const bool has_colours = any(Look::colours) || !options.imagery.files.empty();
    const bool has_heights = any(Look::heights) || !options.elevation.files.empty();

    SortedRasters sorted;
    for (std::size_t i = 0; i < rasters.size(); ++i) {
        const auto [look, reason] = findings[i];
        // A grey picture laid over a coloured one would only hide it.
        const bool heightmap = has_colours && !has_heights && look == Look::plain_grey;
        const bool elevation = look == Look::heights || heightmap;
        (elevation ? sorted.elevation : sorted.imagery).push_back(rasters[i]);
        notes.add(elevation ? "taken as elevation" : "taken as imagery",
                  fmt::format("{} (assumed: {})", rasters[i].name,
                              heightmap ? "grey, beside a coloured picture" : reason),
                  elevation ? "--imagery" : "--dem");
    }
    std::ranges::move(find_rasters(options.imagery.files), std::back_inserter(sorted.imagery));
    std::ranges::move(find_rasters(options.elevation.files), std::back_inserter(sorted.elevation));
    return sorted;
}

}  // namespace overfly::baker
