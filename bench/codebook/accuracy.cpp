#include "bench/codebook/accuracy.hpp"

#include <numbers>
#include <numeric>

#include "baker/codebook/descriptor.hpp"
#include "baker/codebook/tracker.hpp"

namespace overfly::bench {
namespace {

using namespace codebook;

constexpr int stride = 4;
constexpr int accepted_by_tracker = 50;
constexpr int accepted_by_descriptor = 500;
constexpr int sample_blocks = 8;
constexpr int angles = 12;
constexpr float pi = std::numbers::pi_v<float>;

Rect region_of(const Pose& pose) {
    return Rect{0, 0, block_side, block_side}.moved(static_cast<int>(pose.x - block_radius),
                                                    static_cast<int>(pose.y - block_radius));
}

/// Shares a value between the two buckets about `position`, which runs from 0 to 3.
void add_softly(float* buckets, float position, float amount) {
    const int low = std::min(static_cast<int>(position), 2);
    buckets[low] += amount * (low + 1 - position);
    buckets[low + 1] += amount * (position - low);
}

/// Orientations count from the main direction, so this is as blind to turns as its rival.
void add_histogram(const Detail& picture, const Pose& pose, std::vector<float>& values) {
    std::array<float, 16> buckets{};
    const Rect region = region_of(pose);
    for (int y = region.y0; y + 1 < region.y1; ++y) {
        for (int x = region.x0; x + 1 < region.x1; ++x) {
            for (int channel = 0; channel < 3; ++channel)
                add_softly(&buckets[4 * channel], picture.colours.at(x, y)[channel] / 85, 1);
            const float across = picture.greys.at(x + 1, y) - picture.greys.at(x, y);
            const float down = picture.greys.at(x, y + 1) - picture.greys.at(x, y);
            const float u = across * pose.cosine + down * pose.sine;
            const float v = down * pose.cosine - across * pose.sine;
            const bool along = std::abs(u) > std::abs(v);
            buckets[12 + (along ? 0 : 2) + ((along ? u : v) > 0 ? 0 : 1)] +=
                std::sqrt(u * u + v * v) / 32;
        }
    }
    values.insert(values.end(), buckets.begin(), buckets.end());
}

std::vector<std::uint32_t> most_alike(const Detail& picture, const std::vector<Pose>& poses,
                                      std::size_t sample) {
    const Tracker tracker(picture, region_of(poses[sample]), false);
    std::vector<float> errors;
    for (const Pose& pose : poses) {
        Match start;
        for (int i = 0; i < angles; ++i) {
            const float angle = 2 * pi * i / angles;
            const Affine turned = aligning({}, {pose.x, pose.y, std::cos(angle), std::sin(angle)});
            const float error = tracker.glance(picture, turned);
            if (error < start.error) start = {turned, 1, error};
        }
        const bool itself = !overlap(region_of(pose), region_of(poses[sample])).empty();
        errors.push_back(itself
                             ? Match{}.error
                             : tracker.refine(picture, rect_of(picture.greys), start.affine).error);
    }
    std::vector<std::uint32_t> order(poses.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::uint32_t index) { return errors[index]; });
    order.resize(accepted_by_tracker);
    return order;
}

double mean_ratio(const Features& features, const std::vector<std::size_t>& samples,
                  const std::vector<std::vector<std::uint32_t>>& alike) {
    const FeatureTree tree(features);
    double found = 0;
    for (std::size_t i = 0; i < samples.size(); ++i)
        for (const std::uint32_t near :
             tree.nearest(features.descriptor(samples[i]), accepted_by_descriptor, 0))
            found += static_cast<double>(std::ranges::count(alike[i], near));
    return found / (sample_blocks * accepted_by_tracker);
}

}  // namespace

Accuracy descriptor_accuracy(const Image& image) {
    const Detail picture(colours_of(image));
    const Features gsr = describe(picture.greys, 4, stride, image.height());
    Features histograms{16, {}, gsr.poses};
    for (const Pose& pose : gsr.poses) add_histogram(picture, pose, histograms.values);
    std::vector<std::size_t> samples(sample_blocks);
    std::vector<std::vector<std::uint32_t>> alike(sample_blocks);
    for (int i = 0; i < sample_blocks; ++i) {
        samples[i] = gsr.poses.size() * (2 * i + 1) / (2 * sample_blocks);
        alike[i] = most_alike(picture, gsr.poses, samples[i]);
    }
    return {mean_ratio(gsr, samples, alike), mean_ratio(histograms, samples, alike)};
}

}  // namespace overfly::bench
