#include <ctime>

#include <fmt/core.h>

#include "baker/codebook/planner.hpp"
#include "baker/data_tool/plan.hpp"
#include "baker/pyramid/coverage.hpp"
#include "baker/pyramid/progress.hpp"

namespace overfly::baker {
namespace {

using namespace dataset;

constexpr int max_trial_tiles = 12;

struct Cost {
    double tiles = 0;
    double bytes = 0;
    double cpu_s = 0;
};

/// Scales up what `encode` makes of at most `trial_count` tiles of tier 0.
template <typename Encode>
Cost estimate(const Recipe& recipe, const PyramidRecipe& pyramid, PlanReader& read, int trial_count,
              Encode encode) {
    const Pyramid& shape = *recipe.manifest.pyramid(pyramid.kind);
    const std::vector<TileKey> tops = top_tiles(pyramid.kind, shape.extent);
    const Coverage coverage(pyramid.footprints);
    const auto count = static_cast<double>(coverage.count_under(tops));
    const std::vector<TileKey> trials = coverage.spread(tops, trial_count);
    Cost cost;
    const std::clock_t start = std::clock();
    for (const TileKey& key : trials) {
        Patch samples = read(key);
        if (samples.valid_count() == 0) continue;
        const Draft draft = draft_tile(std::move(samples), pyramid.coding);
        cost.bytes += static_cast<double>(encode(key, draft).data.size());
    }
    cost.cpu_s = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    // The tiers above add a fifteenth to the tiles, which are busier than those of tier 0.
    const double scale =
        count / static_cast<double>(trials.size()) * (shape.tier_count > 1 ? 1.1 : 1);
    return {count, cost.bytes * scale, cost.cpu_s * scale};
}

Cost estimate_codebooks(const Recipe& recipe, const PyramidRecipe& imagery, PlanReader& read) {
    // Their size is set, and only their time varies. The full search takes many seconds a tile.
    const int trial_count = imagery.codebooks->options.search.full() ? 1 : max_trial_tiles / 2;
    Cost cost =
        estimate(recipe, imagery, read, trial_count, [&](const TileKey& key, const Draft& draft) {
            return encode_codebook_tile(key, draft, *imagery.codebooks);
        });
    cost.cpu_s *= 1 + codebook::sample_size(std::llround(cost.tiles)) / cost.tiles;
    return cost;
}

}  // namespace

void print_dry_run(const Plan& plan, int thread_count) {
    PlanReader read(plan, std::filesystem::temp_directory_path() / "trial", 1);
    fmt::print("{}", plan.inputs.notes.text());
    Cost total;
    const auto add = [&](const char* noun, const Cost& cost) {
        fmt::print("{:<19}{:.0f} in tier 0, about {} in all tiers\n", fmt::format("{} tiles", noun),
                   cost.tiles, describe_bytes(cost.bytes));
        total = {total.tiles + cost.tiles, total.bytes + cost.bytes, total.cpu_s + cost.cpu_s};
    };
    for (const PyramidRecipe& pyramid : plan.recipe.pyramids) {
        const auto encode = [&](const TileKey& key, const Draft& draft) {
            return encode_tile(key, draft, pyramid.coding);
        };
        add(noun_of(pyramid.kind), estimate(plan.recipe, pyramid, read, max_trial_tiles, encode));
        if (pyramid.codebooks) add("codebook", estimate_codebooks(plan.recipe, pyramid, read));
    }
    fmt::print("{:<19}about {}\n", "expected size", describe_bytes(total.bytes));
    fmt::print("{:<19}about {} on {} threads ({} of CPU)\n", "expected time",
               describe_duration(total.cpu_s / std::min<double>(thread_count, total.tiles)),
               thread_count, describe_duration(total.cpu_s));
}

}  // namespace overfly::baker
