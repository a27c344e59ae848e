#include <ctime>

#include <fmt/core.h>

#include "baker/data_tool/plan.hpp"
#include "baker/pyramid/builder.hpp"
#include "baker/pyramid/coverage.hpp"
#include "baker/pyramid/progress.hpp"

namespace overfly::baker {
namespace {

using namespace dataset;

constexpr std::int64_t max_trial_tiles = 12;

/// The covered tile of tier 0 that comes `rank`th in a depth-first walk below these.
TileKey tile_at(const Coverage& coverage, const std::vector<TileKey>& keys, std::int64_t rank) {
    for (const TileKey& key : keys) {
        const std::int64_t count = coverage.count_under(key);
        if (rank >= count) {
            rank -= count;
            continue;
        }
        if (key.tier == 0) return key;
        std::vector<TileKey> children(std::tuple_size_v<Children>);
        for (int i = 0; i < std::ssize(children); ++i) children[i] = key.child(i);
        return tile_at(coverage.under(key), children, rank);
    }
    return keys.back();
}

struct Cost {
    double tiles = 0;
    double bytes = 0;
    double cpu_s = 0;
};

Cost estimate(const Recipe& recipe, const PyramidRecipe& pyramid, PlanReader& read) {
    const Pyramid& shape = *recipe.manifest.pyramid(pyramid.kind);
    const std::vector<TileKey> tops = top_tiles(pyramid.kind, shape.extent);
    const Coverage coverage(pyramid.footprints);
    const std::int64_t count = count_base_tiles(recipe, tops);
    const std::int64_t trials = std::min(count, max_trial_tiles);
    Cost cost;
    const std::clock_t start = std::clock();
    for (std::int64_t trial = 0; trial < trials; ++trial) {
        const TileKey key = tile_at(coverage, tops, (2 * trial + 1) * count / (2 * trials));
        Patch samples = read(key);
        if (samples.valid_count() == 0) continue;
        const Draft draft = draft_tile(std::move(samples), pyramid.coding);
        cost.bytes += static_cast<double>(encode_tile(key, draft, pyramid.coding).data.size());
    }
    cost.cpu_s = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    // The tiers above add a fifteenth to the tiles, which are busier than those of tier 0.
    const double scale =
        static_cast<double>(count) / static_cast<double>(trials) * (shape.tier_count > 1 ? 1.1 : 1);
    return {static_cast<double>(count), cost.bytes * scale, cost.cpu_s * scale};
}

}  // namespace

void print_dry_run(const Plan& plan, int thread_count) {
    PlanReader read(plan, std::filesystem::temp_directory_path() / "trial", 1);
    fmt::print("{}", plan.inputs.notes.text());
    Cost total;
    for (const PyramidRecipe& pyramid : plan.recipe.pyramids) {
        const Cost cost = estimate(plan.recipe, pyramid, read);
        fmt::print("{:<19}{:.0f} in tier 0, about {} in all tiers\n",
                   fmt::format("{} tiles", noun_of(pyramid.kind)), cost.tiles,
                   describe_bytes(cost.bytes));
        total = {total.tiles + cost.tiles, total.bytes + cost.bytes, total.cpu_s + cost.cpu_s};
    }
    fmt::print("{:<19}about {}\n", "expected size", describe_bytes(total.bytes));
    fmt::print("{:<19}about {} on {} threads ({} of CPU)\n", "expected time",
               describe_duration(total.cpu_s / std::min<double>(thread_count, total.tiles)),
               thread_count, describe_duration(total.cpu_s));
}

}  // namespace overfly::baker
