#include "client/stream/tile.hpp"

#include <algorithm>
#include <cmath>

namespace overfly::stream {
namespace {

/// The error of a sliver's coarse levels does reach into its padding.
constexpr float least_data_share = 1.F / 32;

/// Ground that is smooth at one level need not be at the next.
constexpr float least_error_factor = 0.25F;

/// A band's first layers miss coarse detail and colour, which shows more than the same error in a
/// parent's finest level. So they take over only once their error is this share of the parent's.
constexpr float own_low_margin = 0.7F;

constexpr int child_count = dataset::children_per_side * dataset::children_per_side;

Rect cell_of(int child) {
    constexpr int side = dataset::tile_size / dataset::children_per_side;
    return Rect{0, 0, side, side}.moved(child % dataset::children_per_side * side,
                                        child / dataset::children_per_side * side);
}

float share_with_data(const dataset::Validity& validity, const Rect& area) {
    const Rect part = overlap(validity.bounds, area);
    if (part.empty()) return 1;
    std::ptrdiff_t count = part.width() * part.height();
    for (int y = part.y0; !validity.flags.empty() && y < part.y1; ++y) {
        const std::uint8_t* row = validity.flags.row(y);
        count -= std::count(row + part.x0, row + part.x1, 0);
    }
    return std::max(static_cast<float>(count) / static_cast<float>(area.width() * area.height()),
                    least_data_share);
}

}  // namespace

Tile Tile::of(dataset::TileHeader header, Wavelet wavelet) {
    const float share = share_with_data(header.validity, dataset::Validity{}.bounds);
    for (std::vector<dataset::ChunkInfo>& band : header.chunks) {
        for (dataset::ChunkInfo& chunk : band) chunk.error_removed /= share;
    }
    for (int child = 0; child < child_count; ++child) {
        std::optional<dataset::TileSummary>& summary = header.children[child];
        if (!summary) continue;
        const float own_share = share_with_data(header.validity, cell_of(child));
        for (float& energy : summary->detail_energy) energy /= own_share;
    }
    Tile tile{std::make_shared<dataset::TileHeader>(std::move(header)), share, wavelet};
    for (int band = 0; band < dataset::band_count; ++band)
        tile.chunks[band].resize(tile.header->chunks[band].size());
    return tile;
}

float error_factor_at(const dataset::TileHeader& header, int child) {
    // Coding evens the error out, so it grows more slowly than the detail.
    const auto busyness = [&](int index) {
        const std::optional<dataset::TileSummary>& summary = header.children[index];
        return summary ? std::sqrt(summary->detail_energy[0]) : 0;
    };
    const Rect& data = header.validity.bounds;
    float sum = 0;
    float area = 0;
    for (int index = 0; index < child_count; ++index) {
        const Rect part = overlap(data, cell_of(index));
        if (part.empty() || (!header.children[index] && !header.validity.flags.empty())) continue;
        const auto samples = static_cast<float>(part.width() * part.height());
        sum += samples * busyness(index);
        area += samples;
    }
    return sum > 0 ? std::max(busyness(child) * area / sum, least_error_factor) : 1;
}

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

bool Tile::has_more_after(int band, int layers) const {
    return band_error(*header, wavelet, band, layers) >
           band_error(*header, wavelet, band, dataset::max_layers);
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
    // A whole band always wins, so that the last picture does not depend on how far the parent got.
    return band_error(*tile.header, tile.wavelet, 0, layers) < own_low_margin * inherited_error ||
           !tile.has_more_after(0, layers);
}

}  // namespace overfly::stream
