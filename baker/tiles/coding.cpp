#include "baker/tiles/coding.hpp"

#include <algorithm>
#include <cmath>

#include "baker/tiles/patch.hpp"
#include "common/jpeg2000/encoder.hpp"

namespace overfly::baker {
namespace {

constexpr double first_imagery_db = 19;
constexpr double last_inexact_imagery_db = 46;
constexpr double imagery_spacing_db = 3;
constexpr double height_spacing_db = 5;
constexpr int max_inexact_layers = 15;

double error_at(double quality_db) {
    return 255 * 255 / std::pow(10, quality_db / 10);
}

/// From `first` to `last` in equal ratios of about `spacing_db`.
std::vector<double> ladder(double first, double last, double spacing_db) {
    const double span_db = 10 * std::log10(first / last);
    const int steps =
        std::clamp(static_cast<int>(std::lround(span_db / spacing_db)), 0, max_inexact_layers - 1);
    std::vector<double> errors(steps + 1, last);
    for (int i = 0; i < steps; ++i) errors[i] = first * std::pow(last / first, 1.0 * i / steps);
    return errors;
}

Coding exact_after(std::vector<double> errors) {
    errors.push_back(0);
    return {Wavelet::le_gall_53, std::move(errors)};
}

}  // namespace

Coding Coding::lossy_imagery(double quality_db) {
    return {Wavelet::cdf_97,
            ladder(error_at(first_imagery_db), error_at(quality_db), imagery_spacing_db)};
}

Coding Coding::lossless_imagery() {
    return exact_after(
        ladder(error_at(first_imagery_db), error_at(last_inexact_imagery_db), imagery_spacing_db));
}

Coding Coding::heights(double span_steps) {
    // Below a few steps, the reversible transform's own rounding outweighs what a layer adds.
    constexpr double last_steps = 1.5;
    const double first_steps = std::max(span_steps / 40, 8 * last_steps);
    return exact_after(
        ladder(first_steps * first_steps, last_steps * last_steps, height_spacing_db));
}

dataset::Pyramid Coding::pyramid(dataset::Kind kind, const Rect& extent) const {
    const Patch flat = Patch::blank(plane_count(kind), dataset::tile_size, dataset::tile_size);
    return {.extent = extent,
            .tier_count = dataset::tiers_for(extent),
            .layer_count = layer_count(),
            .wavelet = wavelet,
            .main_header = jpeg2000::encode(flat.planes, wavelet, layer_errors).main_header};
}

void Coding::write(ByteWriter& out) const {
    out.varint(static_cast<int>(wavelet));
    out.varint(layer_errors.size());
    for (const double error : layer_errors) out.f64(error);
}

Coding Coding::read(ByteReader& in) {
    Coding coding{.wavelet = static_cast<Wavelet>(in.varint(1))};
    coding.layer_errors.resize(in.varint(dataset::max_layers));
    if (coding.layer_errors.empty()) in.fail("it has no layers");
    for (double& error : coding.layer_errors) error = in.f64();
    return coding;
}

}  // namespace overfly::baker
