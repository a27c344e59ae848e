// Reads blocks from an image into lanes.

#if defined(OVERFLY_DXT_BATCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef OVERFLY_DXT_BATCH_INL
#undef OVERFLY_DXT_BATCH_INL
#else
#define OVERFLY_DXT_BATCH_INL
#endif

#include <algorithm>
#include <cstring>

#include "common/dxt/block_run.hpp"
#include "common/dxt/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace overfly::dxt::HWY_NAMESPACE {

/// Where the first interpolated colour lies between the endpoints. The second mirrors it, so a
/// three-colour palette is one whose two inner entries coincide, and all code serves both kinds.
constexpr float four_colour_step = 1.0F / 3;
constexpr float three_colour_step = 0.5F;

/// One block in each lane. A texel that is transparent or past the image's edge is absent: all of
/// its values are zero, so that it drops out of every sum.
struct Batch {
    std::array<Colours, block_texels> texels;
    std::array<Floats, block_texels> present;  ///< 1 or 0.
    std::array<Ints, block_texels> packed;     ///< As an Rgba, with `present` for alpha.
    Floats count;                              ///< Of the present texels, but at least 1.
    Colours sum;
    Colours mean;
    Colours weights;           ///< Of each channel's squared error.
    Ints transparent_indices;  ///< Index 3 for each transparent texel, and 0 for the others.
    Floats step;               ///< That of four colours, unless a texel is transparent.
    bool three_colours_allowed;

    HWY_INLINE Floats squared_length(const Colours& x) const { return dot(x * weights, x); }
};

HWY_INLINE void load_rows(const Rgba* top_left, std::size_t stride, Batch& batch) {
    for (int y = 0; y < block_side; ++y) {
        Ints* row = &batch.packed[y * block_side];
        hn::LoadInterleaved4(IntTag(), reinterpret_cast<const std::int32_t*>(top_left + y * stride),
                             row[0], row[1], row[2], row[3]);
    }
}

/// For blocks that are cut by the image's edge, or not in one row. Returns their `inside` bits.
HWY_INLINE Ints load_scattered(const BlockRun& run, std::size_t first, Batch& batch) {
    constexpr std::size_t stride = lanes * block_side;
    std::array<Rgba, stride * block_side> rows{};
    std::array<std::int32_t, lanes> inside{};
    for (std::size_t lane = 0; lane < std::min(lanes, run.end - first); ++lane) {
        const BlockTexels block = read_block(run.image, first + lane);
        inside[lane] = static_cast<std::int32_t>(block.inside);
        for (int y = 0; y < block_side; ++y) {
            std::memcpy(&rows[y * stride + lane * block_side], &block.texels[y * block_side],
                        block_side * sizeof(Rgba));
        }
    }
    load_rows(rows.data(), stride, batch);
    return hn::LoadU(IntTag(), inside.data());
}

HWY_INLINE void mark_all_present(Batch& batch) {
    for (int i = 0; i < block_texels; ++i) {
        batch.packed[i] = (batch.packed[i] & ints(0xffffff)) | ints(1 << 24);
        batch.present[i] = floats(1);
    }
    batch.count = floats(block_texels);
}

HWY_INLINE void mark_absent(Ints inside, bool use_alpha, Batch& batch) {
    static_assert(least_opaque_alpha == 128, "the sign bit tells what is opaque");
    Floats count = floats(0);
    for (int i = 0; i < block_texels; ++i) {
        Mask present = to_mask(hn::TestBit(inside, ints(1 << i)));
        if (use_alpha) {
            const Mask transparent = hn::AndNot(to_mask(batch.packed[i] < ints(0)), present);
            batch.transparent_indices =
                add_if(transparent, batch.transparent_indices, ints(3 << (2 * i)));
            batch.step = select(transparent, floats(three_colour_step), batch.step);
            present = hn::AndNot(transparent, present);
        }
        batch.packed[i] =
            select(present, (batch.packed[i] & ints(0xffffff)) | ints(1 << 24), ints(0));
        batch.present[i] = hn::IfThenElseZero(present, floats(1));
        count += batch.present[i];
    }
    batch.count = hn::Max(count, floats(1));
}

/// Loads the blocks from `first` on. Lanes past the end of the run hold no texel.
HWY_INLINE void load_batch(const BlockRun& run, std::size_t first, Batch& batch) {
    const std::size_t width = run.image.width();
    const std::size_t across = blocks_along(run.image.width());
    const std::size_t left = first % across * block_side;
    const int top = static_cast<int>(first / across) * block_side;
    const bool whole = left + lanes * block_side <= width && top + block_side <= run.image.height();
    Ints inside = ints(0xffff);
    if (whole) {
        load_rows(run.image.row(top) + left, width, batch);
    } else {
        inside = load_scattered(run, first, batch);
    }

    const std::array weights = channel_weights(run.options);
    batch.weights = colours(weights[0], weights[1], weights[2]);
    batch.three_colours_allowed = run.options.format != Format::dxt5;
    batch.transparent_indices = ints(0);
    batch.step = floats(four_colour_step);
    const bool use_alpha = run.options.format == Format::dxt1_alpha;
    if (whole && !use_alpha) {
        mark_all_present(batch);
    } else {
        mark_absent(inside, use_alpha, batch);
    }

    Colours sum = colours(0, 0, 0);
    for (int i = 0; i < block_texels; ++i) {
        batch.texels[i] = unpack(batch.packed[i]);
        sum = sum + batch.texels[i];
    }
    batch.sum = sum;
    batch.mean = sum * inverse(batch.count);
}

}  // namespace overfly::dxt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
