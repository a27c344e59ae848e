#pragma once

#include "baker/codebook/tile_encoder.hpp"

namespace overfly::codebook {

/// How many of a bake's or an update's tiles to plan from. Each costs about as much as encoding it.
int sample_size(std::int64_t tile_count);

/// The planning pass. It sorts `samples` into categories, starting from the colours of `examples`
/// if there are any, and grows each category's public codebook, sample by sample. `pixel_count` is
/// that of the whole dataset's finest level: it decides how many pages the size can pay for.
/// The result depends only on the arguments. Throws Error for options out of range.
Plan make_plan(std::span<const TileInput> samples, std::int64_t pixel_count, const Options& options,
               std::span<const Image> examples = {});

/// The same for an update that adds `pixel_count` pixels. It keeps the categories and only appends
/// pages, so every tile encoded before stays valid.
void grow_plan(Plan& plan, std::span<const TileInput> samples, std::int64_t pixel_count,
               const Options& options);

}  // namespace overfly::codebook
