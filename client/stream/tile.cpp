#include "client/stream/tile.hpp"

#include <algorithm>

namespace overfly::stream {

float band_error(const dataset::TileHeader& header, Wavelet wavelet, int band, int layers) {
    const std::vector<dataset::ChunkInfo>& chunks = header.chunks[band];
    // Each layer halves the error, so a lossy tile is left with about what its last one removed.
    float error = wavelet == Wavelet::cdf_97 && chunks.size() > 1 ? chunks.back().error_removed : 0;
    for (std::size_t layer = layers; layer < chunks.size(); ++layer) {
        error += chunks[layer].error_removed;
    }
    return error;
}

int Tile::layers(int band) const {
    return static_cast<int>(std::ranges::find(chunks[band], nullptr) - chunks[band].begin());
}

int Tile::layers_in_effect(int band) const {
    const std::vector<dataset::ChunkInfo>& table = header->chunks[band];
    int count = layers(band);
    while (count < std::ssize(table) && table[count].error_removed == 0) ++count;
    return count;
}

std::size_t Tile::size_bytes() const {
    std::size_t total = sizeof(dataset::TileHeader) + header->validity.flags.size_bytes();
    for (const auto& band : chunks) {
        for (const auto& chunk : band) total += chunk ? chunk->size() : 0;
    }
    return total + (codebook ? codebook->size_bytes() : 0);
}

Tile Tile::truncated(const Layers& most) const {
    Tile tile = *this;
    for (int band = 0; band < dataset::band_count; ++band) {
        for (std::size_t layer = most[band]; layer < chunks[band].size(); ++layer)
            tile.chunks[band][layer] = nullptr;
    }
    return tile;
}

std::size_t typical_codebook_bytes(const dataset::Pyramid& imagery, const TileSet& tiles, int level,
                                   bool corrected) {
    // Counted in with the roots, so that slivers of tiles say little.
    double samples = 32 * 32;
    double bytes = samples * (corrected ? 3.2 : 0.8) / 8;
    for (const dataset::Root& root : imagery.roots) {
        const Tile* tile = find(tiles, root.key);
        if (!tile || !tile->codebook) continue;
        const codebook::LevelInfo& info = tile->codebook->table[0];
        samples += tile->header->validity.bounds.width() * tile->header->validity.bounds.height();
        bytes += info.picture.gpu_bytes + (corrected ? info.error_map.gpu_bytes : 0);
    }
    const int side = codebook::tile_side >> level;
    return static_cast<std::size_t>(bytes / samples * side * side);
}

bool prefers_own_low(const Tile& tile, int layers, float inherited_error) {
    if (layers == 0) return false;
    const float error = band_error(*tile.header, tile.wavelet, 0, layers);
    const float least = band_error(*tile.header, tile.wavelet, 0, dataset::max_layers);
    // A whole band always wins, so that the last picture does not depend on how far the parent got.
    return error < inherited_error || error == least;
}

}  // namespace overfly::stream
