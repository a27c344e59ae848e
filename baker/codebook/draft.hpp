#pragma once

#include "baker/codebook/allocation.hpp"
#include "baker/codebook/options.hpp"
#include "baker/codebook/patches.hpp"
#include "baker/codebook/texel_fit.hpp"
#include "baker/codebook/tracker.hpp"

namespace overfly::codebook {

constexpr int dxt_bits_per_texel = 4;

/// Public pages, stacked from the top in the order of their numbers.
struct PageStack {
    std::vector<int> numbers;
    Detail detail{{}};
};

/// One level to be encoded. Both planes cover its area and no more.
struct LevelTask {
    Rect area;
    ColourPlane picture;
    Plane weights;  ///< What each sample's squared error counts for; about 1.
    PageStack pages;
    int budget_bits = 0;
    Options options;

    Size size() const { return {area.width(), area.height()}; }
    int block_count() const { return size().area() / (block_side * block_side); }
    Rect block(int index) const { return square_at(index, block_side, area.width()); }
};

/// The best match known for a block. Its position is within the chart or the page.
struct Link {
    Source source = Source::base;  ///< Source::patch for a block that is part of the chart itself.
    int index = 0;                 ///< Of the chart, or in the stack of pages.
    Match match;
};

/// What can become of each block over a base of one size, with estimated errors.
class Draft {
public:
    /// A block's offers: the base alone, its link, then a new patch of each side.
    static constexpr int link_offer = 1;
    static constexpr int first_patch_offer = 2;
    static constexpr int offer_count = first_patch_offer + patch_sides.size();

    /// `task` must outlive it.
    Draft(const LevelTask& task, Size base);

    const LevelTask& task() const { return *task_; }
    Size base() const { return base_; }
    /// What the base leaves of the picture.
    const ColourPlane& detail() const { return detail_; }
    float weight(int block) const { return weights_[block]; }
    const Offer& offer(int block, int index) const { return offers_[block * offer_count + index]; }

    /// Squares of the detail, a page in size, that go into the private codebook for others to
    /// match.
    const std::vector<Rect>& charts() const { return charts_; }
    void add_chart(const Rect& place) { charts_.push_back(place); }
    void drop_last_chart() { charts_.pop_back(); }

    const Link& link(int block) const { return links_[block]; }
    void set_link(int block, const Link& link);

    /// The best choice for every block, with `spare_bits` of the budget left unspent.
    Allocation allocate(int spare_bits = 0) const;
    /// What the base, the charts and the transform map's directory leave. It may be negative.
    int free_bits() const;

private:
    void offer_patches();

    const LevelTask* task_;
    Size base_;
    ColourPlane detail_;
    std::vector<float> weights_;
    std::vector<Offer> offers_;
    std::vector<Link> links_;
    std::vector<Rect> charts_;
};

/// The base that, enlarged bilinearly, comes nearest to `picture`.
TexelFit fit_base(const ColourPlane& picture, const Plane& weights, Size base);

}  // namespace overfly::codebook
