#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "baker/input/inputs.hpp"
#include "baker/pyramid/recipe.hpp"

namespace overfly::baker {

/// What `bake` and `update` have in common.
struct PlanOptions {
    InputOptions input;
    std::optional<double> quality_db;
    bool lossless = false;
    std::optional<codebook::Options> codebooks;
    std::optional<std::string> title;
    std::optional<std::string> attribution;
    bool dry_run = false;
    int thread_count = 1;
};

struct Plan {
    Inputs inputs;
    Recipe recipe;
    std::uint64_t times_hash = 0;  ///< See Fingerprint::times.
};

/// Sets the title, the attribution and the vertical datum that the options give. Throws Error.
void apply_text(const PlanOptions& options, dataset::Manifest& manifest);

/// The planning pass: settles all that is global, for a new dataset or to update an `existing` one.
/// complete_codebooks() finishes it.
Plan make_plan(const PlanOptions& options, const dataset::DatasetFile* existing);

/// Reads a plan's tiles of tier 0 from its input, with heights in steps. Any thread may call it.
class PlanReader {
public:
    /// Scratch files go beside `output`.
    PlanReader(const Plan& plan, const std::filesystem::path& output, int thread_count);

    Patch operator()(const dataset::TileKey& key);
    /// 512² values of the importance.
    Patch importance(int tile_x, int tile_y);

private:
    const dataset::Manifest& manifest_;
    std::map<dataset::Kind, MosaicReader> readers_;
    std::optional<MosaicReader> importance_;
};

/// Prints the plan, and the size and time expected from baking a few of its tiles.
void print_dry_run(const Plan& plan, int thread_count);

}  // namespace overfly::baker
