#include "common/dxt/colour_encoder.hpp"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/dxt/colour_encoder.cpp"
#include <hwy/foreach_target.h>

#include "common/dxt/dispatch.hpp"
#include "common/dxt/fast_fit_inl.hpp"
#include "common/dxt/kmeans_fit_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace overfly::dxt::HWY_NAMESPACE {
namespace {

HWY_INLINE Endpoints find_endpoints(const Batch& batch, const EncodeOptions& options) {
    switch (options.method) {
        case Method::range:
            return nearest_endpoints(range_fit(batch), batch.step);
        case Method::lsq3d:
            return nearest_endpoints(lsq3d_fit(batch), batch.step);
        case Method::cluster:
        case Method::optimal:
            return cluster_fit(batch);
        case Method::kmeans:
            return kmeans_fit(batch, options.kmeans_iterations).endpoints;
        case Method::combination:
            return combination_fit(batch, options.kmeans_iterations);
        default:
            return fast_fit(batch);
    }
}

HWY_INLINE void store_blocks(const BlockRun& run, std::size_t first, const ColourBlocks& blocks) {
    std::array<std::int32_t, 2 * lanes> words;
    hn::StoreInterleaved2(blocks.endpoints, blocks.indices, IntTag(), words.data());
    const std::size_t count = std::min(lanes, run.end - first);
    if (count == lanes && run.options.format != Format::dxt5) {
        std::memcpy(run.block(first), words.data(), sizeof words);
        return;
    }
    for (std::size_t lane = 0; lane < count; ++lane)
        std::memcpy(run.colour_part(first + lane), &words[2 * lane], sizeof(ColourBlock));
}

void encode_batches(const BlockRun& run) {
    Batch batch;
    for (std::size_t first = run.begin; first < run.end; first += lanes) {
        load_batch(run, first, batch);
        store_blocks(run, first, make_blocks(batch, find_endpoints(batch, run.options)));
    }
}

}  // namespace
}  // namespace overfly::dxt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace overfly::dxt {

void encode_colours(const BlockRun& run) {
    OVERFLY_DXT_DISPATCH(run.options.instruction_set, encode_batches)(run);
}

}  // namespace overfly::dxt
#endif
