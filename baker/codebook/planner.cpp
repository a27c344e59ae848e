#include "baker/codebook/planner.hpp"

#include "common/base/error.hpp"

namespace overfly::codebook {
namespace {

constexpr int most_samples = 32;
/// Every tile pays for the pages, also one that repeats nothing, so they get only this much.
constexpr double most_shared_share = 0.04;
/// A tile's two levels.
constexpr double pixels_per_finest_pixel = 1.25;

bool has_room_for(const Plan& plan, const Page& page) {
    const auto siblings = std::ranges::count_if(plan.pages, [&](const Page& other) {
        return other.category == page.category && other.pyramid_level == page.pyramid_level;
    });
    return siblings < max_pages_per_level && plan.pages.size() < max_pages;
}

}  // namespace

int sample_size(std::int64_t tile_count) {
    return static_cast<int>(std::min<std::int64_t>((tile_count + 3) / 4, most_samples));
}

Plan make_plan(std::span<const TileInput> samples, std::int64_t pixel_count, const Options& options,
               std::span<const Image> examples) {
    validate(options);
    if (std::ssize(examples) > options.categories) {
        throw Error("there are {} example images for {} categories; give at most one for each",
                    examples.size(), options.categories);
    }
    std::vector<Histogram> histograms;
    for (const TileInput& sample : samples)
        histograms.push_back(colour_histogram(sample.image, sample.bounds));
    std::vector<Histogram> first_centres;
    for (const Image& example : examples)
        first_centres.push_back(
            colour_histogram(example, {0, 0, example.width(), example.height()}));
    Plan plan{cluster(histograms, options.categories, std::move(first_centres))};
    grow_plan(plan, samples, pixel_count, options);
    return plan;
}

void grow_plan(Plan& plan, std::span<const TileInput> samples, std::int64_t pixel_count,
               const Options& options) {
    const double bits_per_pixel_per_page =
        page_bytes * 8 / (static_cast<double>(pixel_count) * pixels_per_finest_pixel);
    const double affordable = most_shared_share * options.bits_per_pixel / bits_per_pixel_per_page;
    int added = 0;
    for (const TileInput& sample : samples) {
        if (added + 1 > affordable) return;
        for (Page& page : propose_pages(sample, plan, options)) {
            if (added + 1 > affordable || !has_room_for(plan, page)) continue;
            plan.pages.push_back(std::move(page));
            ++added;
            plan.shared_bits_per_pixel =
                std::max(plan.shared_bits_per_pixel, added * bits_per_pixel_per_page);
        }
    }
}

}  // namespace overfly::codebook
