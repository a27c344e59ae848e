#include "client/render/offscreen.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace overfly::render {

Image Offscreen::draw(const terrain::Site& site, const camera::View& view, const Look& look) {
    if (look.time && !look.plain && view.world().flat()) {
        throw Error(
            "this dataset has no coordinate system, so a time cannot place its sun; use --sun");
    }
    const camera::Lens& lens = view.lens();
    if (!target_ || plan_->view.lens() != lens) target_.emplace(lens.width_px, lens.height_px);
    plan_ = plan_frame(site, gpu_scene_.scene(), view);
    renderer_.draw(gpu_scene_, *plan_, look);
    return target_->read();
}

Image Offscreen::draw(std::shared_ptr<const terrain::Scene> scene, const terrain::Site& site,
                      const camera::View& view, const Look& look) {
    gpu_scene_.show(std::move(scene));
    return draw(site, view, look);
}

Image Offscreen::draw_split(std::shared_ptr<const terrain::Scene> left,
                            std::shared_ptr<const terrain::Scene> right, double divider,
                            const terrain::Site& site, const camera::View& view, const Look& look) {
    if (!left) return draw(std::move(right), site, view, look);
    const Image other = draw(std::move(left), site, view, look);
    Image picture = draw(std::move(right), site, view, look);
    const int split_px = divider_px(view.lens(), divider);
    for (int y = 0; y < picture.height(); ++y) {
        std::copy_n(other.row(y), split_px, picture.row(y));
        if (!look.plain && split_px < picture.width())
            picture.at(split_px, y) = {255, 255, 255, 255};
    }
    return picture;
}

}  // namespace overfly::render
