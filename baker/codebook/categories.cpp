#include "baker/codebook/categories.hpp"

#include <algorithm>

namespace overfly::codebook {
namespace {

constexpr int max_rounds = 50;

float squared_distance(const Histogram& a, const Histogram& b) {
    float sum = 0;
    for (std::size_t bin = 0; bin < a.size(); ++bin) sum += (a[bin] - b[bin]) * (a[bin] - b[bin]);
    return sum;
}

void add_farthest(std::span<const Histogram> samples, int count, std::vector<Histogram>& centres) {
    if (centres.empty()) centres.push_back(samples.front());
    const auto remoteness = [&](const Histogram& sample) {
        return squared_distance(sample, centres[nearest_centre(centres, sample)]);
    };
    while (std::ssize(centres) < count) {
        const Histogram& farthest = *std::ranges::max_element(samples, {}, remoteness);
        if (remoteness(farthest) == 0) return;
        centres.push_back(farthest);
    }
}

/// A centre that no sample is nearest to stays where it is.
std::vector<Histogram> moved_to_means(std::span<const Histogram> samples,
                                      const std::vector<Histogram>& centres) {
    std::vector<Histogram> means = centres;
    std::vector<float> members(centres.size());
    for (const Histogram& sample : samples) {
        const int centre = nearest_centre(centres, sample);
        members[centre] += 1;
        for (std::size_t bin = 0; bin < sample.size(); ++bin) {
            float& mean = means[centre][bin];
            mean = (mean * (members[centre] - 1) + sample[bin]) / members[centre];
        }
    }
    return means;
}

}  // namespace

Histogram colour_histogram(const Image& image, const Rect& bounds) {
    std::array<std::int64_t, std::tuple_size_v<Histogram>> counts{};
    for (int y = bounds.y0; y < bounds.y1; ++y) {
        for (int x = bounds.x0; x < bounds.x1; ++x) {
            const Rgba pixel = image.at(x, y);
            ++counts[pixel.r / 64 * 16 + pixel.g / 64 * 4 + pixel.b / 64];
        }
    }
    const double total = std::max(1.0, static_cast<double>(bounds.width()) * bounds.height());
    Histogram histogram;
    std::ranges::transform(counts, histogram.begin(),
                           [&](std::int64_t count) { return static_cast<float>(count / total); });
    return histogram;
}

int nearest_centre(std::span<const Histogram> centres, const Histogram& histogram) {
    const auto distance = [&](const Histogram& centre) {
        return squared_distance(centre, histogram);
    };
    return static_cast<int>(std::ranges::min_element(centres, {}, distance) - centres.begin());
}

std::vector<Histogram> cluster(std::span<const Histogram> samples, int count,
                               std::vector<Histogram> first_centres) {
    std::vector<Histogram> centres = std::move(first_centres);
    if (samples.empty()) return centres;
    add_farthest(samples, count, centres);
    for (int round = 0; round < max_rounds; ++round) {
        std::vector<Histogram> means = moved_to_means(samples, centres);
        if (means == centres) break;
        centres = std::move(means);
    }
    return centres;
}

}  // namespace overfly::codebook
