#include "baker/input/inputs.hpp"

#include <set>

#include <fmt/format.h>

#include "baker/input/colours.hpp"
#include "baker/input/placement.hpp"
#include "baker/input/sorting.hpp"
#include "baker/input/twins.hpp"
#include "baker/tiles/importance.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

using dataset::Kind;

/// `choose` decides what a sheet's bands mean, while it is open.
template <typename Choose>
void open_sheets(SheetSet& set, const std::vector<RasterName>& rasters,
                 const SourceOptions& options, CrsCatalogue& catalogue, Notes& notes,
                 Choose choose) {
    const CrsRef given_crs = options.crs.empty() ? nullptr : named_crs(options.crs, catalogue);
    for (const RasterName& raster : rasters) {
        const DatasetHandle dataset = open_raster(raster.source, raster.name);
        Sheet& sheet = set.sheets.emplace_back(describe_sheet(raster, dataset.get(), catalogue));
        if (given_crs) sheet.crs = given_crs;
        if (!given_crs && sheet.has_unreadable_prj) {
            notes.add("left out",
                      fmt::format("the .prj of {}, which names no known CRS", sheet.name),
                      set.crs_flag);
        }
        if (set.sheets.size() == 1) {
            notes.add(set.noun, rasters.size() == 1
                                    ? fmt::format("{} × {} pixels", sheet.width, sheet.height)
                                    : fmt::format("a mosaic of {} sheets", rasters.size()));
        }
        choose(sheet, dataset.get());
    }
}

void require_overlap(const Inputs& inputs) {
    const auto ground = [](const Mosaic& mosaic) {
        return ground_of(mosaic.extent(), mosaic.spacing_shift);
    };
    const Box imagery = ground(*inputs.imagery);
    const Box heights = ground(*inputs.heights);
    if (!imagery.within(heights).empty()) return;
    const auto where = [](const Mosaic& mosaic) {
        const Lattice& lattice = mosaic.lattices.back().lattice;
        return describe_area(*lattice.crs, lattice.transform(lattice.area()));
    };
    throw Error(
        "{} and {} do not overlap: the imagery covers {}, the elevation {}. Check their "
        "coordinate systems, or set one with --imagery-crs or --dem-crs",
        inputs.imagery->sheets[0].name, inputs.heights->sheets[0].name, where(*inputs.imagery),
        where(*inputs.heights));
}

dataset::Grid place_grid(const Frame& frame, Notes& notes) {
    const FixedPipeline pipeline =
        pipeline_to_wgs84(*frame.crs, frame.transform(frame.area.centre()));
    notes.add("grid",
              fmt::format("{:.4g} m a pixel; {}", ground_pixel_m(frame),
                          describe_area(*frame.crs, frame.transform(frame.area))),
              "--resolution");
    if (pipeline.datum_unknown) {
        notes.add("placement", "the datum's shift to WGS 84 is unknown, and taken as none");
    } else if (pipeline.accuracy_m > 2) {
        notes.add("placement", fmt::format("on WGS 84 to within {:g} m", pipeline.accuracy_m));
    }
    return {frame.transform.terms, pipeline.definition};
}

void place_elevation(Inputs& inputs, SheetSet set, const ElevationOptions& options,
                     std::optional<int> spacing_shift) {
    inputs.heights =
        place_sheets(Kind::heights, std::move(set), inputs.frame, spacing_shift, inputs.notes);
    inputs.heights->fill_voids_px = options.fill_voids_px;
    inputs.notes.add("elevation voids",
                     options.fill_voids_px == 0
                         ? "left absent"
                         : fmt::format("filled up to {} pixels across", options.fill_voids_px),
                     "--fill-voids");
    inputs.notes.add("vertical datum",
                     (inputs.vertical_datum.empty() ? "unknown" : inputs.vertical_datum) +
                         "; heights are not shifted",
                     "--vertical-datum");
}

/// It is laid on the grid as elevation would be on that of a dataset.
Mosaic place_importance(const SourceOptions& options, Inputs& inputs, CrsCatalogue& catalogue) {
    SheetSet set{"importance", "--importance-crs"};
    open_sheets(set, find_rasters(options.files), options, catalogue, inputs.notes,
                [](Sheet& sheet, GDALDatasetH dataset) {
                    const int alpha_band = find_band(dataset, GCI_AlphaBand);
                    choose_bands(sheet, dataset, {1}, alpha_band == 1 ? 0 : alpha_band, "");
                    sheet.scale = GDALGetRasterScale(GDALGetRasterBand(dataset, 1), nullptr);
                    sheet.offset = GDALGetRasterOffset(GDALGetRasterBand(dataset, 1), nullptr);
                });
    SheetSet no_imagery{};
    InputOptions placing;
    placing.elevation.crs = options.crs;
    complete_georeferencing(no_imagery, set, inputs.frame, placing, catalogue, inputs.notes);
    Notes unheard;
    return place_sheets(Kind::heights, std::move(set), inputs.frame,
                        Importance::shift_for(inputs.imagery->extent()), unheard);
}

}  // namespace

Frame frame_of(const Existing& existing, CrsCatalogue& catalogue) {
    const dataset::Manifest& manifest = existing.manifest;
    const SrsHandle srs = srs_from_wkt(existing.crs_wkt);
    const dataset::Pyramid& pyramid = manifest.imagery ? *manifest.imagery : *manifest.heights;
    return {catalogue.find(srs.get()), Affine{manifest.grid.transform},
            ground_of(pyramid.extent, pyramid.spacing_shift)};
}

Inputs study_inputs(const InputOptions& options, const std::optional<Existing>& existing) {
    Inputs inputs;
    Notes& notes = inputs.notes;
    CrsCatalogue catalogue;
    const auto old_frame = existing ? std::optional(frame_of(*existing, catalogue)) : std::nullopt;

    const SortedRasters rasters = sort_rasters(options, existing.has_value(), notes);
    SheetSet imagery{"imagery", "--imagery-crs"};
    open_sheets(imagery, rasters.imagery, options.imagery, catalogue, notes,
                [&](Sheet& sheet, GDALDatasetH dataset) {
                    choose_colours(sheet, dataset, options.imagery, notes);
                    if (inputs.copyright.empty()) inputs.copyright = sheet.copyright;
                });
    if (!imagery.sheets.empty())
        inputs.stretch = settle_colours(imagery.sheets, options.imagery, notes);

    SheetSet elevation{"elevation", "--dem-crs"};
    std::set<std::string> datums;
    open_sheets(elevation, rasters.elevation, options.elevation, catalogue, notes,
                [&](Sheet& sheet, GDALDatasetH dataset) {
                    choose_heights(sheet, dataset, options.elevation, notes);
                    datums.insert(vertical_datum_of(dataset));
                });
    if (!elevation.sheets.empty()) {
        inputs.height_facts = settle_heights(elevation.sheets, options.elevation, notes);
    }
    datums.erase("");
    inputs.vertical_datum = options.elevation.vertical_datum.empty()
                                ? fmt::to_string(fmt::join(datums, " mixed with "))
                                : options.elevation.vertical_datum;

    complete_georeferencing(imagery, elevation, old_frame, options, catalogue, notes);
    check_twins(imagery, /*heights=*/false, notes);
    check_twins(elevation, /*heights=*/true, notes);
    const bool has_imagery = !imagery.sheets.empty();
    inputs.frame = old_frame
                       ? *old_frame
                       : choose_frame(has_imagery ? imagery : elevation, options.resolution_m);
    if (has_imagery) {
        inputs.imagery = place_sheets(Kind::imagery, std::move(imagery), inputs.frame, 0, notes);
    }
    if (!elevation.sheets.empty()) {
        std::optional<int> shift;
        if (!existing && !has_imagery) shift = 0;
        if (existing && existing->manifest.heights)
            shift = existing->manifest.heights->spacing_shift;
        place_elevation(inputs, std::move(elevation), options.elevation, shift);
    }
    if (!existing && inputs.imagery && inputs.heights) require_overlap(inputs);
    if (inputs.imagery && !options.importance.files.empty()) {
        inputs.importance = place_importance(options.importance, inputs, catalogue);
    }
    for (const RasterName& example : find_rasters(options.examples)) {
        inputs.examples.push_back(sample_colours(example, inputs.stretch));
    }
    inputs.grid = existing ? existing->manifest.grid : place_grid(inputs.frame, notes);
    return inputs;
}

}  // namespace overfly::baker
