#include "baker/data_tool/plan.hpp"

#include "baker/data_tool/codebook_plan.hpp"
#include "baker/input/fingerprint.hpp"
#include "baker/input/placement.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

using namespace dataset;

std::string checked_text(const std::string& text, const char* flag) {
    if (text.size() > max_text_bytes)
        throw Error("{} takes at most {} bytes", flag, max_text_bytes);
    return text;
}

Coding stored_coding(const DatasetFile& file, Kind kind) {
    const Bytes bytes = file.property(property::coding(kind)).value_or(Bytes{});
    const std::string what = fmt::format("the record of how {} was coded", file.path().string());
    ByteReader in(bytes, what.c_str());
    Coding coding = Coding::read(in);
    const Pyramid pyramid = *file.manifest().pyramid(kind);
    if (coding.pyramid(kind, pyramid.extent).main_header != pyramid.main_header) {
        in.fail("it does not match the tiles");
    }
    return coding;
}

/// The source's own quantum where its samples are kept, else one fine enough to leave no terraces.
Quantum choose_quantum(const Inputs& inputs, std::optional<double> given_step_m) {
    const HeightFacts& facts = inputs.height_facts;
    const Mosaic& mosaic = *inputs.heights;
    const bool kept = std::ranges::all_of(mosaic.lattices, &PlacedLattice::copied);
    const double spacing_m = ground_pixel_m(inputs.frame) * std::exp2(mosaic.spacing_shift);
    Quantum quantum{given_step_m.value_or(spacing_m < 2 ? 0.001 : 0.01), 0};
    if (!given_step_m && kept && facts.quantum) quantum = *facts.quantum;
    // Half the range is held in reserve, for what the survey missed and for updates.
    const double span_m = facts.high_m - facts.low_m;
    while (!given_step_m && span_m / quantum.step_m > max_height_steps) quantum.step_m *= 10;
    const double middle_m = facts.low_m + span_m / 2;
    quantum.offset_m += quantum.step_m * std::round((middle_m - quantum.offset_m) / quantum.step_m);
    if (!(quantum.step_m < 1e5 && std::abs(quantum.offset_m) < 1e8)) {
        throw Error("heights from {:g} to {:g} m are not terrain. Set --dem-nodata or --dem-scale",
                    facts.low_m, facts.high_m);
    }
    return quantum;
}

/// Adds the pyramid to the manifest, and returns its coding.
Coding start_pyramid(Plan& plan, Kind kind, const PlanOptions& options) {
    const Mosaic& mosaic = *plan.inputs.mosaic(kind);
    std::optional<Pyramid>& pyramid = pyramid_of(plan.recipe.manifest, kind);
    if (kind == Kind::imagery) {
        const double quality_db = options.quality_db.value_or(default_quality_db);
        Coding coding =
            options.lossless ? Coding::lossless_imagery() : Coding::lossy_imagery(quality_db);
        pyramid = coding.pyramid(kind, mosaic.extent());
        plan.inputs.notes.add("quality",
                              options.lossless ? "lossless" : fmt::format("{:g} dB", quality_db),
                              "--quality, --lossless");
        return coding;
    }
    const Quantum quantum = choose_quantum(plan.inputs, options.input.elevation.step_m);
    const HeightFacts& facts = plan.inputs.height_facts;
    Coding coding = Coding::heights((facts.high_m - facts.low_m) / quantum.step_m);
    pyramid = coding.pyramid(kind, mosaic.extent());
    pyramid->spacing_shift = mosaic.spacing_shift;
    pyramid->offset_m = quantum.offset_m;
    pyramid->step_m = quantum.step_m;
    plan.inputs.notes.add("height step", fmt::format("{:g} m", quantum.step_m), "--height-step");
    return coding;
}

Coding grow_pyramid(Plan& plan, Kind kind, const PlanOptions& options,
                    const DatasetFile& existing) {
    const bool imagery = kind == Kind::imagery;
    if (imagery ? options.quality_db || options.lossless
                : options.input.elevation.step_m.has_value()) {
        throw Error("the {} of {} is fixed. To change it, bake anew",
                    imagery ? "quality" : "height step", existing.path().string());
    }
    Pyramid& pyramid = *pyramid_of(plan.recipe.manifest, kind);
    pyramid.extent = hull(pyramid.extent, plan.inputs.mosaic(kind)->extent());
    pyramid.tier_count = tiers_for(pyramid.extent);
    if (!imagery) {
        plan.inputs.notes.add("height step",
                              fmt::format("{:g} m, as in the dataset", pyramid.step_m));
    }
    return stored_coding(existing, kind);
}

void describe_dataset(Plan& plan, const PlanOptions& options, const DatasetFile* existing) {
    Manifest& manifest = plan.recipe.manifest;
    Inputs& inputs = plan.inputs;
    manifest.grid = inputs.grid;
    if (manifest.attribution.empty())
        manifest.attribution = inputs.copyright.substr(0, max_text_bytes);
    apply_text(options, manifest);
    if (manifest.vertical_datum.empty()) {
        manifest.vertical_datum = inputs.vertical_datum.substr(0, max_text_bytes);
    } else if (!inputs.vertical_datum.empty() && inputs.vertical_datum != manifest.vertical_datum) {
        inputs.notes.add("vertical datum", "differs from the dataset's, " + manifest.vertical_datum,
                         "--dem-offset");
    }

    std::map<std::string, Bytes>& properties = plan.recipe.properties;
    if (!existing) {
        properties[property::crs] = to_bytes(inputs.frame.crs->wkt);
        properties[property::notes] = to_bytes(inputs.notes.text());
    }
    if (inputs.stretch) {
        for (const double end : *inputs.stretch) ByteWriter(properties[property::stretch]).f64(end);
    }
}

Inputs study(InputOptions options, const DatasetFile* existing) {
    if (!existing) return study_inputs(options, std::nullopt);
    if (const std::optional<Bytes> stretch = existing->property(property::stretch)) {
        ByteReader in(*stretch, "the dataset's stretch");
        options.imagery.earlier_stretch = {in.f64(), in.f64()};
    }
    return study_inputs(options,
                        Existing{existing->manifest(), text_property(*existing, property::crs)});
}

void convert_to_steps(Patch& patch, const Pyramid& pyramid) {
    const std::span<float> heights = patch.planes[0].values();
    for (std::size_t i = 0; i < heights.size(); ++i) {
        const double steps =
            patch.valid.values()[i] != 0 ? (heights[i] - pyramid.offset_m) / pyramid.step_m : 0;
        if (!(std::abs(steps) <= max_height_steps)) {
            throw Error(
                "a height of {:g} m is more than {} steps of {:g} m from the rest. If it "
                "marks a void, say so with --dem-nodata; else raise --height-step",
                heights[i], max_height_steps, pyramid.step_m);
        }
        heights[i] = static_cast<float>(std::lrint(steps));
    }
}

}  // namespace

void apply_text(const PlanOptions& options, Manifest& manifest) {
    if (options.title) manifest.title = checked_text(*options.title, "--title");
    if (options.attribution)
        manifest.attribution = checked_text(*options.attribution, "--attribution");
    if (const std::string& datum = options.input.elevation.vertical_datum; !datum.empty()) {
        manifest.vertical_datum = checked_text(datum, "--vertical-datum");
    }
}

Plan make_plan(const PlanOptions& options, const DatasetFile* existing) {
    if (options.input.empty()) throw Error("there is no input. Give --imagery, or --dem, or both");
    if (options.codebooks) codebook::validate(*options.codebooks);
    Plan plan{study(options.input, existing)};
    Recipe& recipe = plan.recipe;
    if (existing) recipe.manifest = existing->manifest();
    for (const Kind kind : {Kind::imagery, Kind::heights}) {
        if (!plan.inputs.mosaic(kind)) continue;
        const Coding coding = existing && recipe.manifest.pyramid(kind)
                                  ? grow_pyramid(plan, kind, options, *existing)
                                  : start_pyramid(plan, kind, options);
        recipe.pyramids.push_back({kind, coding, plan.inputs.mosaic(kind)->footprints});
        ByteWriter out(recipe.properties[property::coding(kind)]);
        coding.write(out);
    }
    start_codebooks(plan, options, existing);
    describe_dataset(plan, options, existing);
    const Fingerprint fingerprint = fingerprint_of(plan.inputs);
    recipe.input_hash = fingerprint.content;
    plan.times_hash = fingerprint.times;
    return plan;
}

PlanReader::PlanReader(const Plan& plan, const std::filesystem::path& output, int thread_count)
    : manifest_(plan.recipe.manifest) {
    const std::filesystem::path folder = std::filesystem::absolute(output).parent_path();
    for (const PyramidRecipe& each : plan.recipe.pyramids) {
        readers_.try_emplace(each.kind, *plan.inputs.mosaic(each.kind), folder, thread_count);
    }
    if (plan.inputs.importance) importance_.emplace(*plan.inputs.importance, folder, thread_count);
}

Patch PlanReader::importance(int tile_x, int tile_y) {
    return importance_->read({.x = tile_x, .y = tile_y});
}

Patch PlanReader::operator()(const TileKey& key) {
    Patch patch = readers_.at(key.kind).read(key);
    if (key.kind == Kind::heights) convert_to_steps(patch, *manifest_.heights);
    return patch;
}

}  // namespace overfly::baker
