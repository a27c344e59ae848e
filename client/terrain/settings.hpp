#pragma once

#include <array>
#include <cstddef>
#include <optional>

namespace overfly::terrain {

enum class Layout { adaptive, three_by_three };
enum class Smoothing { continuous, paper, off };
enum class MaskShape { linear, cubic, quintic };
enum class GpuFormat { dxt1, rgba };
/// The form of the imagery that is fetched and drawn. The last two need a dataset with codebooks.
enum class Textures { jpeg2000, codebook, codebook_corrected };

/// The coarsest level of a tile: its low-pass band alone.
constexpr int coarsest_level = 5;

constexpr float most_thrift = 8;

struct MaskSettings {
    Smoothing smoothing = Smoothing::continuous;

    // Continuous masks.
    MaskShape shape = MaskShape::cubic;
    float width = 0.0625F;  ///< Of the ramp, as a share of the tile; at most a half.

    // The paper's masks.
    float core = 0.5F;  ///< The share of the tile's width that stays whole.
    int d_high = 0;     ///< d_h: how many of the centre's coarsest added levels are left alone.
    int d_middle = 0;   ///< d_m: the same for its four neighbours.

    bool operator==(const MaskSettings&) const = default;
};

struct Settings {
    Layout layout = Layout::adaptive;
    /// l_h, l_m and l_l of the 3×3 layout, counted from its tier's finest.
    std::optional<std::array<int, 3>> levels;
    MaskSettings masks;

    /// The largest that a texel of imagery may be on screen before a finer level is taken.
    float texel_px = 1;
    /// The RMS error of the heights, in units of the paper's ε, which is about one pixel.
    float height_tolerance = 0.125F;
    /// How far the mesh may stray from the heights on screen.
    float mesh_error_px = 0.25F;
    /// The mesh gets coarser than that rather than take more triangles.
    int max_triangles = 1'500'000;

    /// What a byte must gain the picture to be fetched, as a multiple of what --finish thrifty
    /// asks. With 0 a view gets all that it can show.
    float thrift = 0;

    /// Heights are drawn this many times as high. Views are in that stretched world.
    double exaggeration = 1;

    /// Whether the picture is shaded, which asks more of the heights.
    bool lit = true;
    /// How much longer than wide a pixel's footprint may be and still be drawn sharp.
    int anisotropy = 16;
    Textures textures = Textures::jpeg2000;
    GpuFormat gpu_format = GpuFormat::dxt1;  ///< Of decoded JPEG 2000.

    /// Ground this far outside the picture, as a share of its size, is kept ready.
    float view_margin = 0;
    std::size_t ram_budget_bytes = 1'000'000'000;
    std::size_t gpu_budget_bytes = 256'000'000;

    bool operator==(const Settings&) const = default;
};

}  // namespace overfly::terrain
