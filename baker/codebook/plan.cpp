#include "baker/codebook/plan.hpp"

#include "common/base/error.hpp"
#include "common/codebook/wire.hpp"

namespace overfly::codebook {
namespace {

constexpr std::uint8_t plan_version = 1;
constexpr int max_categories = 64;
constexpr int max_pyramid_level = 63;

double read_share(ByteReader& in) {
    const double share = in.f64();
    if (share < 0 || share > 1.001) in.fail("a number is out of range");
    return share;
}

}  // namespace

int Plan::category_of(const Image& image, const Rect& bounds) const {
    return centres.empty() ? 0 : nearest_centre(centres, colour_histogram(image, bounds));
}

PageSource Plan::page_source() const {
    return [this](int page) {
        if (page >= std::ssize(pages)) throw Error("the public codebooks have no page {}", page);
        return pages[page].texels;
    };
}

Bytes write_plan(const Plan& plan) {
    Bytes bytes;
    ByteWriter out(bytes);
    out.u8(plan_version);
    out.f64(plan.shared_bits_per_pixel);
    out.varint(plan.centres.size());
    for (const Histogram& centre : plan.centres)
        for (const float share : centre) out.f64(share);
    out.varint(plan.pages.size());
    for (const Page& page : plan.pages) {
        out.varint(page.category);
        out.varint(page.pyramid_level);
        out.blob(write_page(page.texels));
    }
    return bytes;
}

Plan read_plan(ByteSpan bytes) {
    ByteReader in(bytes, "the codebooks' plan");
    if (in.u8() != plan_version) in.fail("its version is unknown");
    Plan plan;
    plan.shared_bits_per_pixel = read_share(in);
    plan.centres.resize(in.varint(max_categories));
    for (Histogram& centre : plan.centres)
        for (float& share : centre) share = static_cast<float>(read_share(in));
    plan.pages.resize(in.varint(max_pages));
    for (Page& page : plan.pages) {
        page.category = static_cast<int>(in.varint(max_categories - 1));
        page.pyramid_level = static_cast<int>(in.varint(max_pyramid_level));
        page.texels = read_page(in.blob());
    }
    in.expect_end();
    return plan;
}

}  // namespace overfly::codebook
