#include "baker/codebook/search.hpp"

namespace overfly::codebook {
namespace {

constexpr float quick_slack = 8;
constexpr float full_slack = 1;

}  // namespace

Queries::Queries(const Detail& detail, const Options& options)
    : features(describe(detail.greys, options.search.grid, block_side, block_side)) {
    trackers.reserve(features.poses.size());
    for (int block = 0; block < std::ssize(features.poses); ++block)
        trackers.emplace_back(detail, square_at(block, block_side, detail.greys.width()),
                              options.base);
}

SearchSpace::SearchSpace(const Detail& detail, int strip_height, int stride,
                         const SearchOptions& options)
    : detail_(detail),
      strip_height_(strip_height),
      options_(options),
      features_(describe(detail.greys, options.grid, stride, strip_height)),
      tree_(features_) {}

std::vector<Match> SearchSpace::find(const Queries& queries, int block,
                                     const Limits& limits) const {
    const Tracker& tracker = queries.trackers[block];
    const Pose& own = queries.features.poses[block];
    const auto is_own = [&](const Affine& affine) {
        return limits.elsewhere &&
               std::max(std::abs(affine.x - own.x), std::abs(affine.y - own.y)) < block_radius;
    };
    std::vector<Match> matches;
    matches.reserve(options_.neighbours);
    for (const std::uint32_t index :
         tree_.nearest(queries.features.descriptor(block), options_.neighbours,
                       options_.full() ? full_slack : quick_slack)) {
        const Affine start = aligning(own, features_.poses[index]);
        if (!is_own(start)) matches.push_back({start, 1, tracker.glance(detail_, start)});
    }
    std::ranges::stable_sort(matches, {}, &Match::error);

    int refined = 0;
    float worst = 0;
    for (Match& match : matches) {
        if (refined < options_.refined && match.error < limits.hopeless_error) {
            const int top = static_cast<int>(match.affine.y) / strip_height_ * strip_height_;
            match = tracker.refine(detail_, {0, top, detail_.greys.width(), top + strip_height_},
                                   match.affine);
            worst = std::max(worst, match.error);
            ++refined;
        } else {
            match.error = worst;
        }
    }
    if (refined == 0) return {};
    std::erase_if(matches, [&](const Match& match) { return is_own(match.affine); });
    std::ranges::stable_sort(matches, {}, &Match::error);
    return matches;
}

}  // namespace overfly::codebook
