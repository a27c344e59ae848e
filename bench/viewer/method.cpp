#include "bench/viewer/method.hpp"

#include <algorithm>
#include <cmath>

#include "common/picture/difference.hpp"

namespace overfly::bench {

bool Method::advance_to(std::uint64_t byte_count) {
    while (bytes() < byte_count) {
        if (!step()) return false;
    }
    return true;
}

Curve trace(Method& method, const Subject& subject, render::Offscreen& offscreen, double stop_db) {
    method.aim(subject.view);
    const std::uint64_t start = method.bytes();
    Curve curve;
    for (std::uint64_t target = start > 0 ? start : 12'000;;) {
        const bool more = method.advance_to(target);
        const Image picture = offscreen.draw(method.scene(subject.settings), subject.site,
                                             subject.view, bare_look(subject.settings.lit));
        const double psnr_db = picture::psnr_db(picture, subject.reference);
        curve.push_back({static_cast<double>(method.bytes()), psnr_db});
        if (!more || psnr_db >= stop_db) return curve;
        // Far below any mark, the exact shape of the curve does not matter.
        const double growth = psnr_db < 26 ? 1 : 0.4;
        target = method.bytes() + static_cast<std::uint64_t>(
                                      std::max(growth * static_cast<double>(method.bytes() - start),
                                               static_cast<double>(start) / 8));
    }
}

double bytes_to_reach(const Curve& curve, double psnr_db) {
    const auto after = std::ranges::find_if(
        curve, [&](const CurvePoint& point) { return point.psnr_db >= psnr_db; });
    if (after == curve.end()) return NAN;
    if (after == curve.begin()) return after->bytes;
    const CurvePoint& before = after[-1];
    return before.bytes * std::pow(after->bytes / before.bytes,
                                   (psnr_db - before.psnr_db) / (after->psnr_db - before.psnr_db));
}

}  // namespace overfly::bench
