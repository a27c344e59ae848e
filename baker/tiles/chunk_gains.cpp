#include "baker/tiles/chunk_gains.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "common/jpeg2000/codec.hpp"
#include "common/wavelet/transform.hpp"

namespace overfly::baker {
namespace {

using dataset::band_count;
using dataset::levels_per_tier;

using BandEnergies = std::array<double, band_count>;

/// Rate control stops one coding pass short of its target. Within so few bytes, a pass can be worth
/// as much as the whole of the next layer.
constexpr double few_bytes = 500;
/// A band's first bytes only just earn their place: they lie low in their layer's range of worth.
constexpr double worth_of_first_bytes = 0.7;

double sum_of_squares(const Plane& plane, float centre = 0) {
    constexpr int lanes = 8;  // Separate sums let the compiler vectorise.
    double total = 0;
    for (int y = 0; y < plane.height(); ++y) {
        std::array<float, lanes> sums{};
        const float* row = plane.row(y);
        for (int x = 0; x < plane.width(); x += lanes) {
            for (int i = 0; i < lanes; ++i)
                sums[i] += (row[x + i] - centre) * (row[x + i] - centre);
        }
        total += std::accumulate(sums.begin(), sums.end(), 0.0);
    }
    return total;
}

/// The energy in the picture of a coefficient of 1, by level and subband.
using Weights = std::array<std::array<double, 3>, levels_per_tier>;

Weights synthesis_weights(Wavelet wavelet) {
    Weights weights{};
    for (int level = 0; level < levels_per_tier; ++level) {
        for (int index = 0; index < 3; ++index) {
            wavelet::Subbands impulse = wavelet::forward(wavelet, Plane(64, 64), levels_per_tier);
            impulse.details[level][index].at(8, 8) = 1;
            weights[level][index] = sum_of_squares(wavelet::inverse(wavelet, impulse));
        }
    }
    return weights;
}

double sum(const BandEnergies& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Rate control makes the last bytes of every band worth the same.
BandEnergies share_by_bytes(double fall, BandEnergies bytes) {
    const double per_byte = std::max(fall, 0.0) / sum(bytes);
    for (double& each : bytes) each *= per_byte;
    return bytes;
}

/// The first bytes of a tile can be worth any amount, so its energies must settle the first layer:
/// no band keeps more than the whole target, and none loses more than it has.
BandEnergies share_first_fall(const BandEnergies& energies, const BandEnergies& bytes,
                              double target) {
    BandEnergies removed{};
    for (int band = 0; band < band_count; ++band) {
        if (bytes[band] > 0) removed[band] = std::max(energies[band] - target, 0.0);
    }
    const BandEnergies rest = share_by_bytes(sum(energies) - target - sum(removed), bytes);
    for (int band = 0; band < band_count; ++band) {
        removed[band] = std::min(removed[band] + rest[band], energies[band]);
    }
    return removed;
}

struct Analysis {
    /// The mean squared error that leaving out each band would cause. Band 0 is measured from the
    /// flat picture that no chunks decode to.
    BandEnergies energies{};
    std::vector<Plane> low;
};

Analysis analyse(const std::vector<Plane>& planes, Wavelet wavelet) {
    static const std::array all_weights{synthesis_weights(Wavelet::le_gall_53),
                                        synthesis_weights(Wavelet::cdf_97)};
    const Weights& weights = all_weights[static_cast<int>(wavelet)];
    const auto samples = static_cast<double>(planes.size() * planes[0].values().size());
    Analysis result;
    BandEnergies& energies = result.energies;
    for (const Plane& plane : planes) {
        wavelet::Subbands subbands = wavelet::forward(wavelet, plane, levels_per_tier);
        energies[0] += 16 * sum_of_squares(subbands.low, planes.size() == 3 ? 128 : 0) / samples;
        for (int level = 0; level < levels_per_tier; ++level) {
            for (int index = 0; index < 3; ++index) {
                energies[band_count - 1 - level] += weights[level][index] *
                                                    sum_of_squares(subbands.details[level][index]) /
                                                    samples;
            }
        }
        result.low.push_back(std::move(subbands.low));
    }
    return result;
}

/// What these first layers leave, if only band 0 has bytes in them.
double measured_error(const jpeg2000::EncodedTile& tile, std::size_t layer_count,
                      const Analysis& analysis) {
    std::vector<Plane> misses =
        jpeg2000::decode(tile.main_header, tile.chunk_set(layer_count),
                         static_cast<int>(analysis.low.size()), levels_per_tier);
    double squares = 0;
    for (std::size_t i = 0; i < misses.size(); ++i) {
        const std::span<float> values = misses[i].values();
        std::ranges::transform(values, analysis.low[i].values(), values.begin(), std::minus{});
        squares += sum_of_squares(misses[i]) / static_cast<double>(misses.size() * values.size());
    }
    return squares + analysis.energies[1] + analysis.energies[2];
}

}  // namespace

std::array<std::vector<dataset::ChunkInfo>, band_count> describe_chunks(
    const jpeg2000::EncodedTile& tile, const std::vector<Plane>& planes, Wavelet wavelet,
    const std::vector<double>& layer_errors) {
    const Analysis analysis = analyse(planes, wavelet);
    BandEnergies bytes_so_far{};
    std::array<std::vector<dataset::ChunkInfo>, band_count> chunks;
    std::optional<double> error_left;
    for (std::size_t layer = 0; layer < layer_errors.size(); ++layer) {
        BandEnergies bytes{};
        for (int band = 0; band < band_count; ++band) {
            const auto payload = static_cast<double>(tile.chunks[band][layer].payload_bytes);
            bytes[band] = payload * (bytes_so_far[band] == 0 ? worth_of_first_bytes : 1);
            bytes_so_far[band] += payload;
        }
        BandEnergies removed{};
        if (sum(bytes) > 0) {
            const bool measured =
                sum(bytes_so_far) == bytes_so_far[0] && bytes_so_far[0] < few_bytes;
            const double target =
                measured ? measured_error(tile, layer + 1, analysis) : layer_errors[layer];
            removed = error_left ? share_by_bytes(*error_left - target, bytes)
                                 : share_first_fall(analysis.energies, bytes, target);
            error_left = target;
        }
        for (int band = 0; band < band_count; ++band) {
            // A chunk with a payload is never worth nothing, or the viewer would not ask for it.
            const double gain = bytes[band] > 0 ? std::max(removed[band], 1e-4) : 0;
            chunks[band].push_back(
                {static_cast<std::uint32_t>(tile.chunks[band][layer].bytes.size()),
                 static_cast<float>(gain)});
        }
    }
    return chunks;
}

}  // namespace overfly::baker
