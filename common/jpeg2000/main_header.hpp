#pragma once

#include <cstddef>

#include "common/base/bytes.hpp"
#include "common/base/wavelet_kind.hpp"

namespace overfly::jpeg2000 {

constexpr int side = 512;
constexpr int resolution_count = 6;
constexpr int imagery_bits = 8;  ///< Unsigned.
constexpr int height_bits = 24;  ///< Signed.

/// The resolutions that travel in a band.
constexpr int resolutions_in(int band) {
    return band == 0 ? 4 : 1;
}

/// The only main header that Overfly writes or reads: SOC, SIZ, COD and QCD, for one 512² tile.
class MainHeader {
public:
    /// Safe on untrusted input; throws Error for any other kind of header.
    explicit MainHeader(ByteSpan bytes);

    /// The same, from the start of what OpenJPEG wrote with EPH markers, which it then disowns.
    static MainHeader of_marked_codestream(ByteSpan codestream);

    const Bytes& bytes() const { return bytes_; }
    int plane_count() const { return plane_count_; }
    int layer_count() const { return layer_count_; }
    Wavelet wavelet() const { return wavelet_; }

    /// Changes the range that a decoder shifts and clips samples to. For 9/7 it also scales them,
    /// by 2 for each bit added.
    void declare_signed_samples(int bits);
    /// Moves the guard bits into the exponents. For 9/7, this divides samples by 4.
    void spend_guard_bits();

private:
    Bytes bytes_;
    int plane_count_ = 0;
    int layer_count_ = 0;
    Wavelet wavelet_ = Wavelet::cdf_97;
};

}  // namespace overfly::jpeg2000
