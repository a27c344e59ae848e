#pragma once

#include <functional>
#include <map>

#include "common/codebook/colour.hpp"
#include "common/codebook/transform_map.hpp"

namespace overfly::codebook {

/// Gives a public page's DXT1 by its number, or throws Error.
using PageSource = std::function<Bytes(int page)>;

/// Throws Error unless the level's sizes agree and all its blocks stay within their codebooks.
void validate(const Level& level);

/// The shader's twin on the CPU.
class Decoder {
public:
    /// Safe on untrusted input; throws Error. Pass an empty error map for the uncorrected picture.
    Decoder(const Level& level, const ErrorMap& errors, const PageSource& pages);

    /// The filtered colour at a position in the level's samples, before it is clamped to 0..255.
    Colour sample(float x, float y) const;

    /// The samples of `area`, which may reach past the level's own.
    ColourPlane samples(const Rect& area) const;

private:
    Colour detail(float x, float y) const;
    Colour block_detail(int column, int row, float x, float y) const;

    Rect area_;
    Size base_;
    ColourPlane atlas_;
    std::vector<Transform> transforms_;
    std::map<int, ColourPlane> pages_;
    ColourPlane corrections_;
};

/// The whole of level 0 (512²) or level 1 (256²), opaque. Safe on untrusted input; throws Error.
Image decode(const Level& level, int level_index, const ErrorMap& errors, const PageSource& pages);

/// DXT1 as colours. Throws Error if the length is wrong.
ColourPlane decode_texels(ByteSpan blocks, Size size);

}  // namespace overfly::codebook
