#include "client/terrain/coefficients.hpp"

#include "client/stream/demand.hpp"
#include "client/terrain/colour_detail.hpp"
#include "common/jpeg2000/codec.hpp"

namespace overfly::terrain {

std::size_t Coefficients::size_bytes() const {
    std::size_t total = 0;
    for (const PlaneCoefficients& plane : planes) {
        for (int level = 0; level < coarsest_level; ++level) {
            total += 3 * plane.details[level][0].size_bytes() + plane.lows[level].size_bytes();
        }
    }
    return total;
}

Coefficients decode_coefficients(const dataset::Pyramid& pyramid, dataset::Kind kind,
                                 const stream::Tile& tile, const stream::Layers& layers) {
    jpeg2000::ChunkSet chunks;
    int reduce = low_level;
    std::array<bool, dataset::band_count> unfinished{};
    for (int band = 0; band < dataset::band_count; ++band) {
        unfinished[band] = layers[band] > 0 && tile.has_more_after(band, layers[band]);
        for (int layer = 0; layer < layers[band]; ++layer) {
            chunks[band].emplace_back(*tile.chunks[band][layer]);
            reduce = stream::level_of_band(band);
        }
    }
    return analyse_tile(pyramid.wavelet,
                        jpeg2000::decode(pyramid.main_header, chunks, plane_count(kind), reduce),
                        reduce, layers, unfinished);
}

Coefficients analyse_tile(Wavelet wavelet, Planes planes, int reduce, const stream::Layers& layers,
                          std::array<bool, dataset::band_count> unfinished) {
    Coefficients result{layers, std::vector<PlaneCoefficients>(planes.size())};
    const int level_count = layers[0] > 0 ? coarsest_level : low_level;
    for (std::size_t index = 0; index < planes.size(); ++index) {
        PlaneCoefficients& out = result.planes[index];
        for (int level = reduce; level < level_count; ++level) {
            const Plane& finer = level == reduce ? planes[index] : out.lows[level - 1];
            wavelet::analyse(wavelet, wavelet::view_of(finer), out.lows[level], out.details[level]);
        }
    }
    for (int level = reduce; level < level_count; ++level) {
        if (wavelet == Wavelet::cdf_97 && planes.size() == 3 &&
            unfinished[stream::band_of_level(level)])
            restore_colour_detail(result.planes, level);
    }
    for (PlaneCoefficients& plane : result.planes)
        std::fill_n(plane.lows.begin(), low_level, Plane());
    return result;
}

}  // namespace overfly::terrain
