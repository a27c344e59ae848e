#include "tests/common/dxt/reference.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

namespace overfly::dxt {
namespace {

using Colour = glm::dvec3;
using Block = std::array<Colour, block_texels>;
using Points = std::array<Colour, 4>;          ///< From one end of a palette to the other.
using Places = std::array<int, block_texels>;  ///< Each texel's point.

struct Segment {
    Colour first, second;
};

double squared(const Colour& x) {
    return glm::dot(x, x);
}
Colour mean_of(const Block& block) {
    return std::accumulate(block.begin(), block.end(), Colour(0)) / 16.0;
}

Places nearest_places(const Block& block, const Points& points) {
    Places places{};
    for (int i = 0; i < block_texels; ++i) {
        for (int k = 1; k < 4; ++k) {
            if (squared(block[i] - points[k]) < squared(block[i] - points[places[i]]))
                places[i] = k;
        }
    }
    return places;
}

double error_at(const Block& block, const Points& points, const Places& places) {
    double sum = 0;
    for (int i = 0; i < block_texels; ++i) sum += squared(block[i] - points[places[i]]);
    return sum;
}

double error_of(const Block& block, const Points& palette) {
    return error_at(block, palette, nearest_places(block, palette));
}

Points points_on(const Segment& s) {
    return {s.first, (2.0 * s.first + s.second) / 3.0, (s.first + 2.0 * s.second) / 3.0, s.second};
}

void set_channel(Points& palette, int c, int first_code, int second_code, int colours) {
    const auto [first, second, near, far] =
        channel_palette(first_code, second_code, channel_bits[c], colours);
    palette[0][c] = first;
    palette[1][c] = near;
    palette[2][c] = far;
    palette[3][c] = second;
}

double exact_code(const Colour& colour, int c) {
    return std::clamp(colour[c], 0.0, 255.0) * ((1 << channel_bits[c]) - 1) / 255;
}

Points rounded_to_nearest(const Segment& s) {
    Points palette{};
    for (int c = 0; c < 3; ++c)
        set_channel(palette, c, std::lrint(exact_code(s.first, c)),
                    std::lrint(exact_code(s.second, c)), 4);
    return palette;
}

Colour covariance_with(const Block& block, const Colour& direction) {
    const Colour mean = mean_of(block);
    Colour sum(0);
    for (const Colour& x : block) sum += (x - mean) * glm::dot(x - mean, direction);
    return sum;
}

Colour principal_axis(const Block& block) {
    Colour axis(0.6, 1, 0.3);
    for (int i = 0; i < 40 && squared(axis) > 0; ++i)
        axis = covariance_with(block, glm::normalize(axis));
    return axis;
}

Block sorted_along(Block block, const Colour& axis) {
    std::ranges::stable_sort(block, {}, [&](const Colour& x) { return glm::dot(x, axis); });
    return block;
}

Segment range_fit(const Block& block) {
    const Block sorted = sorted_along(block, principal_axis(block));
    return {sorted.front(), sorted.back()};
}

Segment span_along(const Block& block, const Colour& axis) {
    const Colour mean = mean_of(block);
    if (squared(axis) == 0) return {mean, mean};
    const auto project = [&](const Colour& x) {
        return mean + axis * glm::dot(x - mean, axis) / squared(axis);
    };
    const Block sorted = sorted_along(block, axis);
    return {project(sorted.front()), project(sorted.back())};
}

Segment lsq3d_fit(const Block& block) {
    const Colour axis = covariance_with(block, {0, 1, 0});
    return axis.g == 0 ? range_fit(block) : span_along(block, axis);
}

/// By the normal equations.
Segment least_squares(const Block& block, const Places& places, int colours = 4) {
    double aa = 0, ab = 0, bb = 0;
    Colour ax(0), bx(0);
    for (int i = 0; i < block_texels; ++i) {
        const double b = colours == 3 && places[i] % 3 != 0 ? 0.5 : places[i] / 3.0;
        aa += (1 - b) * (1 - b);
        ab += (1 - b) * b;
        bb += b * b;
        ax += (1 - b) * block[i];
        bx += b * block[i];
    }
    const double determinant = aa * bb - ab * ab;
    if (determinant < 1e-6) return {mean_of(block), mean_of(block)};
    return {(ax * bb - bx * ab) / determinant, (bx * aa - ax * ab) / determinant};
}

struct Fit {
    double error = HUGE_VAL;
    Points palette{};

    void keep_better(const Fit& other) {
        if (other.error < error) *this = other;
    }
};

/// Least squares, and then in each channel the best of the codes on either side.
Fit fit_places(const Block& block, const Places& places, int colours = 4) {
    const Segment s = least_squares(block, places, colours);
    Fit best;
    for (int c = 0; c < 3; ++c) {
        const auto below = [c](const Colour& x) {
            return std::min(static_cast<int>(exact_code(x, c)), (1 << channel_bits[c]) - 2);
        };
        best.error = HUGE_VAL;
        for (int choice = 0; choice < 4; ++choice) {
            Points palette = best.palette;
            set_channel(palette, c, below(s.first) + choice % 2, below(s.second) + choice / 2,
                        colours);
            best.keep_better({error_at(block, palette, places), palette});
        }
    }
    return best;
}

Fit single_colour_fit(const Block& block, int colours) {
    const Colour mean = mean_of(block);
    Points best{};
    for (int c = 0; c < 3; ++c) {
        double least = HUGE_VAL;
        const int codes = 1 << channel_bits[c];
        for (int pair = 0; pair < codes * codes; ++pair) {
            const std::array entries =
                channel_palette(pair / codes, pair % codes, channel_bits[c], colours);
            const double cost =
                std::abs(entries[2] - std::rint(mean[c])) * 256 + std::abs(entries[0] - entries[1]);
            if (cost < least) set_channel(best, c, pair / codes, pair % codes, colours);
            least = std::min(least, cost);
        }
    }
    Places places{};
    places.fill(1);
    return {error_at(block, best, places), best};
}

Points cluster_fit(const Block& block) {
    const Block sorted = sorted_along(block, principal_axis(block));
    Fit best = single_colour_fit(block, 4);
    best.keep_better(single_colour_fit(block, 3));
    for (int i = 0; i <= block_texels; ++i) {
        for (int j = i; j <= block_texels; ++j) {
            for (int k = j; k <= block_texels; ++k) {
                Places places{};
                for (int t = 0; t < block_texels; ++t) places[t] = (t >= i) + (t >= j) + (t >= k);
                best.keep_better(fit_places(sorted, places, 4));
                if (i == j) best.keep_better(fit_places(sorted, places, 3));
            }
        }
    }
    return best.palette;
}

struct Clustering {
    Places places;
    Points centres;
};

Clustering kmeans(const Block& block, const Points& seeds) {
    Clustering result{{}, seeds};
    for (int step = 0; step < 2; ++step) {
        result.places = nearest_places(block, result.centres);
        for (int k = 0; k < 4; ++k) {
            Colour sum(0);
            for (int i = 0; i < block_texels; ++i)
                sum += result.places[i] == k ? block[i] : Colour(0);
            const double count = std::ranges::count(result.places, k);
            if (count > 0) result.centres[k] = sum / count;
        }
    }
    return result;
}

Clustering iterated_kmeans(const Block& block, int iterations) {
    double max_span = 0;
    for (const Colour& x : block) {
        for (const Colour& y : block) max_span = std::max(max_span, glm::distance(x, y));
    }
    Points previous = points_on(range_fit(block));
    Clustering clustering = kmeans(block, previous);
    for (int round = 0; round < iterations; ++round) {
        const Points current = points_on(least_squares(block, clustering.places));
        double movement = 0;
        for (int k = 0; k < 4; ++k) movement += squared(current[k] - previous[k]);
        if (movement <= 0.001 * max_span) break;
        clustering = kmeans(block, current);
        previous = current;
    }
    return clustering;
}

bool is_linear(const Points& c) {
    const Colour gaps(squared(c[1] - c[0]), squared(c[2] - c[1]), squared(c[3] - c[2]));
    const auto cosine = [](const Colour& x, const Colour& y) {
        return glm::dot(glm::normalize(x), glm::normalize(y));
    };
    return squared(gaps - (gaps.x + gaps.y + gaps.z) / 3) / 3 < 1 &&
           cosine(c[1] - c[0], c[2] - c[0]) > 0.86 && cosine(c[2] - c[3], c[1] - c[3]) > 0.86;
}

Points fast_fit(const Block& block) {
    const Segment span = span_along(block, principal_axis(block));
    const Colour direction = span.second - span.first;
    const Colour unit = squared(direction) > 0 ? glm::normalize(direction) : direction;
    Fit best;
    for (const Colour& inward : {direction * 0.12, direction * 0.05 - unit * 5.0}) {
        const Places first =
            nearest_places(block, points_on({span.first + inward, span.second - inward}));
        best.keep_better(
            fit_places(block, nearest_places(block, points_on(least_squares(block, first)))));
    }
    best.keep_better(single_colour_fit(block, 4));
    best.keep_better(
        fit_places(block, nearest_places(block, points_on({best.palette[0], best.palette[3]}))));
    return best.palette;
}

Points palette_by(Method method, const Block& block, int iterations) {
    if (method == Method::range) return rounded_to_nearest(range_fit(block));
    if (method == Method::lsq3d) return rounded_to_nearest(lsq3d_fit(block));
    if (method == Method::cluster) return cluster_fit(block);
    if (method == Method::fast) return fast_fit(block);
    const Clustering clustering = iterated_kmeans(block, iterations);
    if (method == Method::combination && !is_linear(clustering.centres)) return cluster_fit(block);
    return fit_places(block, clustering.places).palette;
}

}  // namespace

double reference_error(const Image& image, Method method, int kmeans_iterations) {
    assert(method != Method::optimal);
    double sum = 0;
    for (int top = 0; top < image.height(); top += block_side) {
        for (int left = 0; left < image.width(); left += block_side) {
            Block block{};
            for (int i = 0; i < block_texels; ++i) {
                const Rgba texel = image.at(left + i % block_side, top + i / block_side);
                block[i] = Colour(texel.r, texel.g, texel.b);
            }
            sum += error_of(block, palette_by(method, block, kmeans_iterations));
        }
    }
    return sum;
}

}  // namespace overfly::dxt
