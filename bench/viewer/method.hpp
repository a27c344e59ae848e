#pragma once

#include <vector>

#include "testing/scenery/local_dataset.hpp"

namespace overfly::bench {

/// A way of streaming terrain that can be stopped and looked at, through the viewer's own renderer.
class Method {
public:
    virtual ~Method() = default;

    /// What came for earlier views stays.
    virtual void aim(const camera::View& view) = 0;
    /// Takes the next step. False once the view is complete.
    virtual bool step() = 0;
    virtual std::uint64_t bytes() const = 0;
    virtual std::shared_ptr<const terrain::Scene> scene(const terrain::Settings& settings) = 0;

    /// Steps on until at least this much has come, or the view is complete.
    bool advance_to(std::uint64_t byte_count);
};

/// As testing::TileRenderer draws: with no shadows and no anti-aliasing.
constexpr render::Look bare_look(bool lit) {
    return {.plain = !lit, .shadows = false, .samples = 1};
}

struct CurvePoint {
    double bytes;
    double psnr_db;
};
using Curve = std::vector<CurvePoint>;

/// A view with its reference picture.
struct Subject {
    const terrain::Site& site;
    camera::View view;
    Image reference;
    terrain::Settings settings = testing::plain_settings();
};

/// PSNR against bytes, in steps of about 40 %, until `stop_db` or the view is complete.
Curve trace(Method& method, const Subject& subject, render::Offscreen& offscreen, double stop_db);

/// Interpolated in decibels against the logarithm of bytes; NaN if the curve never gets there.
double bytes_to_reach(const Curve& curve, double psnr_db);

}  // namespace overfly::bench
