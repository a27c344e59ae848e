#include "common/multiplexing/stored_form.hpp"

#include <algorithm>
#include <cmath>

namespace overfly::multiplexing {
namespace {

constexpr int version = 1;
constexpr int max_spheres = 8;
constexpr int max_splits = 63;
constexpr double knot_steps = 15;
/// A viewer of release 0.1 multiplies its estimate of the heights' worth by a factor, of which a
/// share follows the light. These codes leave its estimate as it is.
constexpr std::uint8_t factor_of_one = 128;
constexpr std::uint8_t no_shading = 0;

/// A positive number in one byte. Code 0 is zero.
struct LogScale {
    double steps_per_octave;
    int code_of_one;

    std::uint8_t code(double value) const {
        if (value <= 0) return 0;
        return static_cast<std::uint8_t>(
            std::clamp(std::round(std::log2(value) * steps_per_octave) + code_of_one, 1.0, 255.0));
    }
    double value(std::uint8_t code) const {
        return code == 0 ? 0 : std::exp2((code - code_of_one) / steps_per_octave);
    }
};

constexpr LogScale footprint_scale{8, 64};
constexpr LogScale bytes_scale{8, 1};
constexpr LogScale distortion_scale{8, 128};

int knot_code(double share) {
    return static_cast<int>(std::lround(std::clamp(share, 0.0, 1.0) * knot_steps));
}

void write_fit(ByteWriter& out, const ShareCurve& share) {
    out.u8(factor_of_one);
    for (const int knot : {0, 2})
        out.u8(knot_code(share.knots[knot]) | knot_code(share.knots[knot + 1]) << 4);
}

ShareCurve read_fit(ByteReader& in) {
    if (in.u8() == 0) in.fail("a factor is zero");
    ShareCurve share;
    for (const int knot : {0, 2}) {
        const std::uint8_t pair = in.u8();
        share.knots[knot] = (pair & 15) / knot_steps;
        share.knots[knot + 1] = (pair >> 4) / knot_steps;
    }
    return share;
}

ViewingSphere read_sphere(ByteReader& in) {
    ViewingSphere sphere{footprint_scale.value(in.u8())};
    for (auto count = in.varint(max_splits); count > 0; --count) {
        const auto face = static_cast<int>(in.varint(sphere.mesh.faces().size() - 1));
        if (sphere.mesh.faces()[face].first_child >= 0) in.fail("a face is split twice");
        sphere.mesh.split(face);
    }
    return sphere;
}

void write_row(ByteWriter& out, const ByCut& row, const LogScale& scale) {
    for (const double value : row) out.u8(scale.code(value));
}

ByCut read_row(ByteReader& in, const LogScale& scale) {
    ByCut row;
    for (double& value : row) value = scale.value(in.u8());
    return row;
}

}  // namespace

Bytes write_fits(const Calibration& calibration) {
    Bytes bytes;
    ByteWriter out(bytes);
    out.u8(version);
    out.varint(calibration.spheres.size());
    for (const ViewingSphere& sphere : calibration.spheres) {
        out.u8(footprint_scale.code(sphere.footprint));
        out.varint(sphere.mesh.splits().size());
        for (const int face : sphere.mesh.splits()) out.varint(face);
    }
    for (const Viewpoint& viewpoint : calibration.viewpoints) {
        for (const MetricResult& result : viewpoint) {
            write_fit(out, result.shares.plain);
            write_fit(out, result.shares.lit);
            out.u8(no_shading);
        }
    }
    return bytes;
}

Calibration read_fits(ByteSpan bytes) {
    ByteReader in(bytes, "the calibration");
    if (in.u8() != version) in.fail("its version is unknown");
    Calibration calibration;
    double nearer = 0;
    for (auto count = in.varint(max_spheres); count > 0; --count) {
        const ViewingSphere& sphere = calibration.spheres.emplace_back(read_sphere(in));
        if (sphere.footprint <= nearer) in.fail("its distances are out of order");
        nearer = sphere.footprint;
        calibration.viewpoints.resize(calibration.viewpoints.size() +
                                      sphere.mesh.vertices().size());
    }
    if (calibration.spheres.empty()) in.fail("it has no viewpoints");
    for (Viewpoint& viewpoint : calibration.viewpoints) {
        for (MetricResult& result : viewpoint) {
            result.shares = {read_fit(in), read_fit(in)};
            in.u8();
        }
    }
    in.expect_end();
    return calibration;
}

std::size_t surfaces_bytes(const Calibration& calibration) {
    return calibration.viewpoints.size() * cut_count * (2 + 2 * metric_count * cut_count);
}

Bytes write_surfaces(const Calibration& calibration) {
    Bytes bytes;
    ByteWriter out(bytes);
    for (const Viewpoint& viewpoint : calibration.viewpoints) {
        write_row(out, viewpoint[0].surfaces.lit.height_bytes, bytes_scale);
        write_row(out, viewpoint[0].surfaces.lit.imagery_bytes, bytes_scale);
        for (const MetricResult& result : viewpoint) {
            for (const Surface* surface : {&result.surfaces.plain, &result.surfaces.lit}) {
                for (const ByCut& row : surface->distortion) write_row(out, row, distortion_scale);
            }
        }
    }
    return bytes;
}

Calibration read_surfaces(ByteSpan bytes, Calibration fits) {
    ByteReader in(bytes, "the calibration");
    for (Viewpoint& viewpoint : fits.viewpoints) {
        const Surface rates{read_row(in, bytes_scale), read_row(in, bytes_scale)};
        if (!std::ranges::is_sorted(rates.height_bytes) ||
            !std::ranges::is_sorted(rates.imagery_bytes)) {
            in.fail("a surface's bytes fall");
        }
        for (MetricResult& result : viewpoint) {
            result.surfaces = {rates, rates};
            for (Surface* surface : {&result.surfaces.plain, &result.surfaces.lit}) {
                for (ByCut& row : surface->distortion) row = read_row(in, distortion_scale);
            }
        }
    }
    in.expect_end();
    fits.has_surfaces = true;
    return fits;
}

}  // namespace overfly::multiplexing
