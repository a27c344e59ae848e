#pragma once

#include <array>
#include <cassert>
#include <optional>
#include <string>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/base/rect.hpp"
#include "common/base/wavelet_kind.hpp"
#include "common/dataset/tile_header.hpp"

namespace overfly::dataset {

/// No sample lies further than this from the origin, in its own pyramid or in grid pixels.
constexpr int max_sample_index = 1 << 26;
constexpr int max_spacing_shift = 20;
constexpr std::size_t max_text_bytes = 1000;
constexpr int max_public_pages = 512;

/// Where the dataset's grid of pixels lies.
struct Grid {
    /// GDAL's affine transform, from pixel corners to the CRS: x = [0] + [1]·column + [2]·row.
    std::array<double, 6> transform{0, 1, 0, 0, 0, -1};
    /// The PROJ pipeline from the CRS to WGS 84 longitude and latitude in degrees. When it is empty
    /// the ground is flat, and the transform gives metres east and north.
    std::string pipeline;

    bool operator==(const Grid&) const = default;
};

struct Root {
    TileKey key;
    TileSummary summary;
};

/// The tiers of imagery, or of heights.
struct Pyramid {
    /// Sample i of tier 0 lies on the centre of grid pixel i·2^spacing_shift. 0 for imagery.
    int spacing_shift = 0;
    Rect extent;  ///< In samples of tier 0.
    int tier_count = 1;
    int layer_count = 1;  ///< A layer has the same error target in every tile.
    Wavelet wavelet = Wavelet::cdf_97;
    Bytes main_header;        ///< Of every tile's codestream.
    std::vector<Root> roots;  ///< The top tier's tiles: one to four.

    // Heights only. A sample stands for offset_m + step_m · sample.
    double offset_m = 0;
    double step_m = 1;
    HeightRange range;
};

/// With these, every imagery tile has a codebook tile too.
struct Codebooks {
    int public_pages = 0;
};

/// All that the viewer needs before its first tile. It is sent whole, so it stays small.
struct Manifest {
    std::string title;
    std::string attribution;
    std::string vertical_datum;
    Grid grid;
    std::optional<Pyramid> imagery;
    std::optional<Pyramid> heights;
    std::optional<Codebooks> codebooks;
    std::uint32_t calibration_bytes = 0;  ///< Of part 0 of calibration tile 0/0/0; 0 for none.

    /// Only for those two kinds.
    const std::optional<Pyramid>& pyramid(Kind kind) const {
        assert(kind == Kind::imagery || kind == Kind::heights);
        return kind == Kind::imagery ? imagery : heights;
    }
};

/// The tiers needed for the top one to have at most 2×2 tiles.
int tiers_for(const Rect& extent);

/// The tiles of a tier that the extent touches.
Rect tiles_of(const Rect& extent, int tier);

Bytes write_manifest(const Manifest& manifest);

/// Safe on untrusted input; throws Error.
Manifest read_manifest(ByteSpan bytes);

}  // namespace overfly::dataset
