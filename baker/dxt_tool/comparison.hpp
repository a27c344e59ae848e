#pragma once

#include <string>

#include "common/base/raster.hpp"

namespace overfly::dxt_tool {

/// How one channel, or several together, differ between two pictures.
class Differences {
public:
    void add(int difference);
    bool any() const { return largest_ > 0; }
    /// As in "PSNR 36.512 dB, RMS error 3.810, largest error 41".
    std::string summary() const;

private:
    std::int64_t squares_ = 0;
    std::int64_t count_ = 0;
    int largest_ = 0;
};

struct Comparison {
    Differences colour;  ///< Of red, green and blue, where neither pixel is wholly transparent.
    Differences alpha;

    /// With a part for alpha only if that differs.
    std::string summary() const;
};

/// The pictures must be of one size.
Comparison compare(const Image& a, const Image& b);

}  // namespace overfly::dxt_tool
