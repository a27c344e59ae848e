#include "baker/codebook/options.hpp"

#include "common/base/error.hpp"

namespace overfly::codebook {
namespace {

void require(const char* what, double value, double least, double most) {
    if (!(value >= least && value <= most))
        throw Error("{} must be from {:g} to {:g}, not {:g}", what, least, most, value);
}

}  // namespace

void validate(const Options& options) {
    require("the codebooks' bits a pixel", options.bits_per_pixel, 0.1, 4);
    require("the corrected codebooks' bits a pixel", options.corrected_bits_per_pixel,
            options.bits_per_pixel, options.bits_per_pixel + 3.9);
    require("the descriptor's grid", options.search.grid, 4, 8);
    require("the number of neighbours", options.search.neighbours, 1, 2000);
    require("the number of refined neighbours", options.search.refined, 1, 2000);
    require("the number of categories", options.categories, 1, 64);
    require("the reuse threshold", options.reuse_threshold, 0, 1024);
}

}  // namespace overfly::codebook
