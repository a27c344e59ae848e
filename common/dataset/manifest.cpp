#include "common/dataset/manifest.hpp"

#include <bit>
#include <cmath>

namespace overfly::dataset {
namespace {

constexpr std::size_t max_pipeline_bytes = 4000;
constexpr std::size_t max_main_header_bytes = 1000;

void write_pyramid(ByteWriter& out, const Pyramid& pyramid, Kind kind) {
    out.signed_varint(pyramid.spacing_shift);
    const Rect& extent = pyramid.extent;
    for (const int edge : {extent.x0, extent.y0, extent.x1, extent.y1}) out.signed_varint(edge);
    out.varint(pyramid.tier_count);
    out.varint(pyramid.layer_count);
    out.varint(static_cast<int>(pyramid.wavelet));
    out.blob(pyramid.main_header);
    if (kind == Kind::heights) {
        out.f64(pyramid.offset_m);
        out.f64(pyramid.step_m);
        out.signed_varint(pyramid.range.low);
        out.signed_varint(pyramid.range.high);
    }
    out.varint(pyramid.roots.size());
    for (const Root& root : pyramid.roots) {
        out.signed_varint(root.key.x);
        out.signed_varint(root.key.y);
        write_summary(out, root.summary, kind, pyramid.range);
    }
}

Pyramid read_pyramid(ByteReader& in, Kind kind) {
    const auto number = [&](int min, int max) {
        return static_cast<int>(in.signed_varint(min, max));
    };
    const auto count = [&](int max) {
        const auto value = static_cast<int>(in.varint(max));
        if (value == 0) in.fail("a pyramid has no tiers, layers or tiles");
        return value;
    };
    Pyramid pyramid;
    const int max_shift = kind == Kind::heights ? max_spacing_shift : 0;
    pyramid.spacing_shift = number(-max_shift, max_shift);
    const int reach = max_sample_index >> std::max(pyramid.spacing_shift, 0);
    Rect& extent = pyramid.extent;
    for (int* edge : {&extent.x0, &extent.y0, &extent.x1, &extent.y1})
        *edge = number(-reach, reach);
    if (extent.empty()) in.fail("a pyramid's extent is empty");
    pyramid.tier_count = count(max_tiers);
    pyramid.layer_count = count(max_layers);
    pyramid.wavelet = static_cast<Wavelet>(in.varint(1));
    const ByteSpan main_header = in.raw(in.varint(max_main_header_bytes));
    pyramid.main_header.assign(main_header.begin(), main_header.end());
    if (kind == Kind::heights) {
        pyramid.offset_m = in.f64();
        pyramid.step_m = in.f64();
        if (!(pyramid.step_m > 0 && pyramid.step_m < 1e5 && std::abs(pyramid.offset_m) < 1e8)) {
            in.fail("the height step or offset is absurd");
        }
        pyramid.range.low = number(-(1 << 24), 1 << 24);
        pyramid.range.high = number(pyramid.range.low, 1 << 24);
    }
    const int top = pyramid.tier_count - 1;
    const Rect tiles = tiles_of(extent, top);
    if (tiles.width() > 2 || tiles.height() > 2) in.fail("the top tier has more than 2×2 tiles");
    pyramid.roots.resize(count(4));
    for (Root& root : pyramid.roots) {
        root.key = {kind, top, number(tiles.x0, tiles.x1 - 1), number(tiles.y0, tiles.y1 - 1)};
        root.summary = read_summary(in, kind, pyramid.range);
    }
    return pyramid;
}

}  // namespace

Rect tiles_of(const Rect& extent, int tier) {
    return extent.coarsened(std::countr_zero(unsigned{tile_size}))
        .coarsened(levels_per_tier * tier);
}

int tiers_for(const Rect& extent) {
    int top = 0;
    while (tiles_of(extent, top).width() > 2 || tiles_of(extent, top).height() > 2) ++top;
    return top + 1;
}

Bytes write_manifest(const Manifest& manifest) {
    Bytes bytes;
    ByteWriter out(bytes);
    out.text(manifest.title);
    out.text(manifest.attribution);
    out.text(manifest.vertical_datum);
    for (const double term : manifest.grid.transform) out.f64(term);
    out.text(manifest.grid.pipeline);
    out.varint((manifest.imagery ? 1 : 0) | (manifest.heights ? 2 : 0) |
               (manifest.codebooks ? 4 : 0));
    if (manifest.imagery) write_pyramid(out, *manifest.imagery, Kind::imagery);
    if (manifest.heights) write_pyramid(out, *manifest.heights, Kind::heights);
    if (manifest.codebooks) out.varint(manifest.codebooks->public_pages);
    out.varint(manifest.calibration_bytes);
    return bytes;
}

Manifest read_manifest(ByteSpan bytes) {
    ByteReader in(bytes, "the dataset's manifest");
    Manifest manifest;
    manifest.title = in.text(max_text_bytes);
    manifest.attribution = in.text(max_text_bytes);
    manifest.vertical_datum = in.text(max_text_bytes);
    std::array<double, 6>& transform = manifest.grid.transform;
    for (double& term : transform) term = in.f64();
    if (!std::isnormal(transform[1] * transform[5] - transform[2] * transform[4])) {
        in.fail("its pixels have no area");
    }
    manifest.grid.pipeline = in.text(max_pipeline_bytes);
    const std::uint64_t present = in.varint(7);
    if ((present & 5) == 4) in.fail("it has codebooks but no imagery");
    if (present == 0) in.fail("it has neither imagery nor heights");
    if (present & 1) manifest.imagery = read_pyramid(in, Kind::imagery);
    if (present & 2) manifest.heights = read_pyramid(in, Kind::heights);
    if (present & 4) manifest.codebooks = {static_cast<int>(in.varint(max_public_pages))};
    manifest.calibration_bytes = static_cast<std::uint32_t>(in.varint(1 << 20));
    in.expect_end();
    return manifest;
}

}  // namespace overfly::dataset
