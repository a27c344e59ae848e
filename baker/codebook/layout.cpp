#include "baker/codebook/layout.hpp"

#include "baker/codebook/charts.hpp"

namespace overfly::codebook {
namespace {

/// Shares of the budget to try for the base, after all of it.
constexpr std::array base_shares{0.75, 0.5, 0.3};
/// Over the smallest base, low frequencies come from the blocks, whose edges show on smooth ground.
/// So it has to win clearly: its error must be below this share of the best other.
constexpr double clear_win = 0.85;

/// The base of the area's shape with as many texels as fit in `bits`, but no finer than the area.
Size base_within(Size area, double bits) {
    const double texels = std::max(bits, 0.0) / dxt_bits_per_texel;
    const auto side = [](double length, int most) {
        return std::clamp(static_cast<int>(length) / 4 * 4, 4, most);
    };
    const double scale = std::sqrt(texels / area.area());
    // The shorter side first: the longer one then takes up what rounding has left.
    if (area.width <= area.height) {
        const int width = side(area.width * scale, area.width);
        return {width, side(texels / width, area.height)};
    }
    const int height = side(area.height * scale, area.height);
    return {side(texels / height, area.width), height};
}

/// A texel a block: it follows light and colour, and leaves all pattern to the codebook, where
/// repeats look alike whatever their phase against the base's grid.
Size smallest_base(Size area) {
    const auto side = [](int length) { return (length / block_side + 3) / 4 * 4; };
    return {side(area.width), side(area.height)};
}

}  // namespace

Draft best_draft(const LevelTask& task) {
    if (!task.options.base) {
        Draft pure(task, {});
        find_repeats(pure, std::numeric_limits<double>::infinity());
        return pure;
    }
    Draft best(task, base_within(task.size(), task.budget_bits));
    double least_error = best.allocate().error;
    // Within a grey level, estimates differ only by DXT1's rounding.
    if (least_error < 3 * task.size().area()) return best;
    for (const double share : base_shares) {
        Draft draft(task, base_within(task.size(), share * task.budget_bits));
        const double error = draft.allocate().error;
        if (error >= least_error) break;
        least_error = error;
        best = std::move(draft);
    }
    Draft repeating(task, smallest_base(task.size()));
    find_repeats(repeating, clear_win * least_error);
    if (repeating.allocate().error < clear_win * least_error) return repeating;
    find_repeats(best, least_error);
    return best;
}

}  // namespace overfly::codebook
