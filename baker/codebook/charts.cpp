#include "baker/codebook/charts.hpp"

#include <optional>
#include <utility>

#include "baker/codebook/search.hpp"
#include "baker/codebook/texel_compression.hpp"

namespace overfly::codebook {
namespace {

constexpr int picture_stride = 4;
constexpr int chart_stride = 2;
constexpr int chart_blocks = page_side / block_side;
constexpr int chart_bits = page_bytes * 8;
constexpr int match_bits = record_bits(Source::private_match);
/// A chart is searched more densely than the picture, and may beat a block's list by this much.
constexpr float optimism = 0.8F;
/// One block in so many looks first, to see whether the picture repeats at all.
constexpr int blocks_per_scout = 5;
/// Refinement seldom divides an error by more.
constexpr float refinement_reach = 2;

/// The lists have covered the whole picture, so a single chart needs fewer neighbours.
SearchOptions for_one_chart(SearchOptions options) {
    const bool full = options.full();
    options.neighbours = std::clamp(options.neighbours / 2, 2, 32);
    options.refined = full ? options.neighbours : 1;
    return options;
}

class ChartGrower {
public:
    explicit ChartGrower(Draft& draft)
        : draft_(draft),
          task_(draft.task()),
          full_(task_.options.search.full()),
          detail_(draft.detail()),
          queries_(detail_, task_.options),
          allocation_(draft.allocate()),
          lists_(task_.block_count()),
          closed_(task_.area.width() / block_side, task_.area.height() / block_side) {}

    void link_to_pages() {
        if (task_.pages.numbers.empty()) return;
        const SearchSpace space(task_.pages.detail, page_side, chart_stride, task_.options.search);
        for (int block = 0; block < task_.block_count(); ++block) {
            if (error_to_earn(block) <= 0 && !full_) continue;
            const std::vector<Match> matches = space.find(queries_, block, {});
            if (matches.empty()) continue;
            Link link{Source::public_match, static_cast<int>(matches[0].affine.y) / page_side,
                      matches[0]};
            link.match.affine.y -= static_cast<float>(link.index * page_side);
            draft_.set_link(block, link);
        }
        allocation_ = draft_.allocate();
    }

    void grow(double error_to_beat) {
        if (std::min(closed_.width(), closed_.height()) < chart_blocks) return;
        if (draft_.free_bits() < chart_bits) return;
        const SearchSpace space(detail_, task_.area.height(), picture_stride, task_.options.search);
        list_matches(space, true);
        if (!full_ && best_hope() > error_to_beat) return;
        list_matches(space, false);
        for (int patience = full_ ? 8 : 3; patience > 0 && draft_.free_bits() >= chart_bits;) {
            const std::optional<Rect> place = elect_chart();
            if (!place) return;
            if (!try_chart(*place)) --patience;
        }
    }

private:
    /// The error below which a match is worth its bits to a block.
    float error_to_earn(int block) const {
        const Offer& now = draft_.offer(block, allocation_.picks[block]);
        return (now.error + allocation_.error_per_bit * (now.bits - match_bits)) /
               draft_.weight(block);
    }

    /// For the blocks that scout, or for the others.
    void list_matches(const SearchSpace& space, bool scouts) {
        for (int block = 0; block < task_.block_count(); ++block)
            if ((block % blocks_per_scout == 0) == scouts && (full_ || error_to_earn(block) > 0))
                lists_[block] = space.find(queries_, block, {.elsewhere = true});
    }

    /// The level's error if a single chart gave every block a match as good as the scouts' best.
    double best_hope() const {
        double saved = 0;
        for (int block = 0; block < task_.block_count(); ++block) {
            if (lists_[block].empty()) continue;
            saved += std::max(error_to_earn(block) - lists_[block][0].error * optimism, 0.0F) *
                     draft_.weight(block);
        }
        return allocation_.error - saved * blocks_per_scout +
               allocation_.error_per_bit * chart_bits;
    }

    /// What each chart would save, by the block at its top left.
    Plane count_votes() const {
        Plane votes(closed_.width() - chart_blocks + 1, closed_.height() - chart_blocks + 1);
        Raster<int> last_voter(votes.width(), votes.height(), -1);
        for (int block = 0; block < task_.block_count(); ++block) {
            const auto vote = [&](const Affine& affine, float error) {
                const float saved = (error_to_earn(block) - error) * draft_.weight(block);
                if (saved <= 0) return;
                const Rect holders = overlap(charts_holding(affine), rect_of(votes));
                for (int y = holders.y0; y < holders.y1; ++y)
                    for (int x = holders.x0; x < holders.x1; ++x)
                        if (std::exchange(last_voter.at(x, y), block) != block)
                            votes.at(x, y) += saved;
            };
            const Pose& own = queries_.features.poses[block];
            vote({own.x, own.y}, lists_[block].empty() ? 0 : lists_[block][0].error / 2);
            for (const Match& match : lists_[block]) vote(match.affine, match.error * optimism);
        }
        return votes;
    }

    static Rect charts_holding(const Affine& affine) {
        const auto block_of = [](float position) {
            return static_cast<int>(std::floor(position / block_side));
        };
        return {block_of(affine.x + affine.reach_x()) - chart_blocks + 1,
                block_of(affine.y + affine.reach_y()) - chart_blocks + 1,
                block_of(affine.x - affine.reach_x()) + 1,
                block_of(affine.y - affine.reach_y()) + 1};
    }

    /// In blocks.
    std::optional<Rect> elect_chart() {
        const Plane votes = count_votes();
        std::optional<Rect> best;
        float most = 0;
        for (int y = 0; y < votes.height(); ++y) {
            for (int x = 0; x < votes.width(); ++x) {
                if (closed_.at(x, y) != 0 || votes.at(x, y) <= most) continue;
                most = votes.at(x, y);
                best = Rect{0, 0, chart_blocks, chart_blocks}.moved(x, y);
            }
        }
        if (!best) return best;
        const Rect overlapping =
            overlap(Rect{best->x0, best->y0, best->x0 + 1, best->y0 + 1}.grown(chart_blocks - 1),
                    rect_of(closed_));
        for (int y = overlapping.y0; y < overlapping.y1; ++y)
            std::fill_n(closed_.row(y) + overlapping.x0, overlapping.width(), 1);
        return best;
    }

    bool try_chart(const Rect& blocks) {
        const Rect place = blocks.scaled(block_side);
        const Detail chart(as_detail(after_dxt(as_texels(cropped(detail_.colours, place)))));
        const SearchSpace space(chart, page_side, chart_stride,
                                for_one_chart(task_.options.search));
        std::vector<std::pair<int, Link>> replaced;
        for (int block = 0; block < task_.block_count(); ++block) {
            const Rect own = task_.block(block);
            const Link link = place.contains(own.x0, own.y0) ? own_link(chart, place, own)
                                                             : search_chart(space, block);
            if (link.match.error >= draft_.link(block).match.error) continue;
            replaced.emplace_back(block, draft_.link(block));
            draft_.set_link(block, link);
        }
        draft_.add_chart(place);
        Allocation with_chart = draft_.allocate();
        if (with_chart.error < allocation_.error) {
            allocation_ = std::move(with_chart);
            return true;
        }
        draft_.drop_last_chart();
        for (const auto& [block, link] : replaced) draft_.set_link(block, link);
        return false;
    }

    int next_chart() const { return static_cast<int>(draft_.charts().size()); }

    Link own_link(const Detail& chart, const Rect& place, const Rect& block) const {
        const Rect within = block.moved(-place.x0, -place.y0);
        const double error = squared_error(chart.colours, cropped(detail_.colours, place), within);
        return {Source::patch,
                next_chart(),
                {patch_transform(within.x0, within.y0, block_side).affine, 1,
                 static_cast<float>(error)}};
    }

    Link search_chart(const SearchSpace& space, int block) const {
        SearchSpace::Limits limits;
        if (!full_) {
            // As charts free bits their price falls, and matches that lose today may win then.
            const float useful = std::min(draft_.link(block).match.error,
                                          draft_.offer(block, 0).error / draft_.weight(block));
            if (lists_[block].empty() || lists_[block][0].error * optimism > useful) return {};
            limits.hopeless_error = useful * refinement_reach;
        }
        const std::vector<Match> matches = space.find(queries_, block, limits);
        return matches.empty() ? Link{} : Link{Source::private_match, next_chart(), matches[0]};
    }

    Draft& draft_;
    const LevelTask& task_;
    bool full_;
    Detail detail_;
    Queries queries_;
    Allocation allocation_;
    std::vector<std::vector<Match>> lists_;
    Raster<std::uint8_t> closed_;  ///< Top-left blocks of charts that overlap one already tried.
};

}  // namespace

void find_repeats(Draft& draft, double error_to_beat) {
    if (draft.free_bits() < match_bits) return;
    ChartGrower grower(draft);
    grower.link_to_pages();
    grower.grow(error_to_beat);
}

}  // namespace overfly::codebook
