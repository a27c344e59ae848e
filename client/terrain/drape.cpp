#include "client/terrain/drape.hpp"

#include <atomic>

#include "client/terrain/textures.hpp"

namespace overfly::terrain {

Layer make_drape(const DrapedPicture& picture, const SharedManifest& own,
                 const SharedManifest& common) {
    static std::atomic<int> last_id = -1;
    const Image& given = picture.colours;
    // It is square, and its mipmaps halve exactly. A clear pixel lies around it.
    const int side = (std::max(given.width(), given.height()) + 2 + 15) / 16 * 16;
    Image colours(side + 2 * apron, side + 2 * apron);
    Raster<std::uint8_t> flags(side, side);
    for (int y = 0; y < colours.height(); ++y) {
        for (int x = 0; x < colours.width(); ++x) {
            const int column = std::clamp(x - apron - 1, 0, given.width() - 1);
            const int row = std::clamp(y - apron - 1, 0, given.height() - 1);
            colours.at(x, y) = given.at(column, row);
            if (column == x - apron - 1 && row == y - apron - 1 && given.at(column, row).a > 0)
                flags.at(column + 1, row + 1) = 255;
        }
    }
    const auto rect_of = [&](int width, int height) {
        const geo::LatticePoint corner{picture.first.u - picture.spacing,
                                       picture.first.v - picture.spacing};
        return geo::LatticeRect{corner.u, corner.v, corner.u + width * picture.spacing,
                                corner.v + height * picture.spacing};
    };
    const geo::LatticeRect valid = rect_of(given.width() + 1, given.height() + 1);
    auto tiles = std::make_shared<TileTree>(valid);
    tiles->add(
        std::make_shared<DrawnTile>(DrawnTile{
            .key = {dataset::Kind::imagery},
            .area = rect_of(side, side),
            .texture = std::make_shared<Texture>(colour_texture(colours, Texture::Format::rgba)),
            .valid = valid,
            .coverage = std::make_shared<Texture>(coverage_texture(flags))}),
        -1);
    auto place = std::make_shared<LayerPlace>(common, own);
    place->bounds = {valid, {}};
    return {.id = --last_id,
            .manifest = own,
            .place = std::move(place),
            .imagery = std::move(tiles),
            .opacity = picture.opacity,
            .is_drape = true};
}

}  // namespace overfly::terrain
