#pragma once

#include "baker/codebook/categories.hpp"
#include "common/codebook/decoder.hpp"

namespace overfly::codebook {

/// A page of the public codebook of one category, for one level of the pyramid.
struct Page {
    int category = 0;
    int pyramid_level = 0;  ///< 2 · tier + the level within the tile.
    Bytes texels;           ///< page_bytes of DXT1.

    bool operator==(const Page&) const = default;
};

/// All that tiles share. An empty plan is valid: every tile then keeps to its private codebook.
struct Plan {
    std::vector<Histogram> centres;  ///< One for each category.
    std::vector<Page> pages;         ///< By number.
    /// What every tile leaves unspent to pay for the pages, so that the whole keeps to its size.
    double shared_bits_per_pixel = 0;

    int category_of(const Image& image, const Rect& bounds) const;
    /// The plan must outlive it.
    PageSource page_source() const;
    std::uint64_t gpu_bytes() const { return pages.size() * page_bytes; }
    bool operator==(const Plan&) const = default;
};

Bytes write_plan(const Plan& plan);

/// Safe on untrusted input; throws Error.
Plan read_plan(ByteSpan bytes);

}  // namespace overfly::codebook
