#include "baker/input/sorting.hpp"

#include <array>
#include <cctype>
#include <map>

#include <fmt/core.h>

#include "baker/input/georeferencing.hpp"
#include "baker/input/survey.hpp"
#include "common/base/error.hpp"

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

Finding look_at(const Sheet& sheet) {
    const DatasetHandle handle = open_raster(sheet.source, sheet.name);
    GDALDatasetH dataset = handle.get();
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

std::vector<Sheet> describe_all_but_extras(const std::vector<RasterName>& rasters, Notes& notes) {
    CrsCatalogue catalogue;
    std::vector<Sheet> sheets;
    sheets.reserve(rasters.size());
    for (const RasterName& raster : rasters)
        sheets.push_back(
            describe_sheet(raster, open_raster(raster.source, raster.name).get(), catalogue));
    drop_unplaced_extras(sheets, notes);
    return sheets;
}

/// Sheets whose names differ only in their digits are a series, and its first few speak for it.
std::vector<Finding> look_at_all(const std::vector<Sheet>& sheets) {
    constexpr std::size_t enough = 8;
    std::map<std::string, std::vector<Finding>> series;
    std::vector<Finding> findings;
    for (const Sheet& sheet : sheets) {
        std::string pattern = sheet.name;
        std::erase_if(pattern, [](unsigned char c) { return std::isdigit(c) != 0; });
        std::vector<Finding>& seen = series[pattern];
        const bool settled =
            seen.size() >= enough &&
            std::ranges::count(seen, seen[0].look, &Finding::look) == std::ssize(seen);
        findings.push_back(settled ? seen[0] : seen.emplace_back(look_at(sheet)));
    }
    return findings;
}

}  // namespace

SortedRasters sort_rasters(const InputOptions& options, bool updating, Notes& notes) {
    const std::vector<Sheet> rasters =
        describe_all_but_extras(find_rasters(options.unsorted), notes);
    for (const Sheet& raster : rasters) {
        if (!updating || raster.transform) continue;
        throw Error(
            "{} has no georeferencing. To lay it over the whole dataset, in place of what is "
            "there, name it with --imagery or --dem",
            raster.name);
    }
    const std::vector<Finding> findings = look_at_all(rasters);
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
