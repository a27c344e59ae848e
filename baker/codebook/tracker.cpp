#include "baker/codebook/tracker.hpp"

#include <bit>
#include <cstring>
#include <tuple>
#include <utility>

namespace overfly::codebook {
namespace {

constexpr int max_iterations = 6;
/// A step that moves no sample further than this ends the refinement.
constexpr float settled_px = 0.15F;
constexpr int quads_per_row = block_side / 4;
constexpr float sample_count = block_side * block_side;

using Integers = int __attribute__((vector_size(16)));

Lanes offsets_x(int quad) {
    return Lanes{0, 1, 2, 3} + (static_cast<float>(quad % quads_per_row * 4) - block_radius);
}

float offset_y(int quad) {
    const int row = quad / quads_per_row;
    return static_cast<float>(row) - block_radius;
}

/// The texel before each position, with room for the one after it.
Integers cells(Lanes position, int size) {
    const Lanes last = Lanes{} + static_cast<float>(size - 2);
    position = position < 0 ? Lanes{} : position;
    return __builtin_convertvector(position > last ? last : position, Integers);
}

/// Two neighbouring values from each place, in one load each.
Lanes pairs_at(const float* first, const float* second) {
    using Pairs = std::uint64_t __attribute__((vector_size(16)));
    const auto pair = [](const float* place) {
        std::uint64_t bits = 0;
        std::memcpy(&bits, place, sizeof bits);
        return bits;
    };
    return std::bit_cast<Lanes>(Pairs{pair(first), pair(second)});
}

/// Four bilinear samples.
[[gnu::always_inline]] inline Lanes warp(const Plane& plane, const Affine& affine, Lanes dx,
                                         float dy) {
    const Lanes x = affine.x_at(0, dy) + dx * affine.matrix[0];
    const Lanes y = affine.y_at(0, dy) + dx * affine.matrix[2];
    const Integers left = cells(x, plane.width());
    const Integers top = cells(y, plane.height());
    const auto corner = [&](int lane) { return plane.row(top[lane]) + left[lane]; };
    const std::array corners{corner(0), corner(1), corner(2), corner(3)};
    const Lanes across = x - __builtin_convertvector(left, Lanes);
    const auto along_row = [&](int at) {
        const Lanes first = pairs_at(corners[0] + at, corners[1] + at);
        const Lanes second = pairs_at(corners[2] + at, corners[3] + at);
        return __builtin_shufflevector(first, second, 0, 2, 4, 6) * (1 - across) +
               __builtin_shufflevector(first, second, 1, 3, 5, 7) * across;
    };
    const Lanes upper = along_row(0);
    return upper + (along_row(plane.width()) - upper) * (y - __builtin_convertvector(top, Lanes));
}

/// How four samples change with the shift (x, y) and with the matrix, row by row.
std::array<Lanes, 6> sensitivities(Lanes slope_x, Lanes slope_y, int quad) {
    const Lanes dx = offsets_x(quad);
    const float dy = offset_y(quad);
    return {slope_x, slope_y, slope_x * dx, slope_x * dy, slope_y * dx, slope_y * dy};
}

/// `affine` after the inverse of a small warp, to first order.
Affine undo(const Affine& affine, const std::array<float, 6>& small) {
    const auto [a, b, c, d] = affine.matrix;
    return {affine.x_at(-small[0], -small[1]),
            affine.y_at(-small[0], -small[1]),
            {a - a * small[2] - b * small[4], b - a * small[3] - b * small[5],
             c - c * small[2] - d * small[4], d - c * small[3] - d * small[5]}};
}

float largest_move_px(const Affine& from, const Affine& to) {
    Affine move{to.x - from.x, to.y - from.y};
    for (int i = 0; i < 4; ++i) move.matrix[i] = to.matrix[i] - from.matrix[i];
    return std::max(std::abs(move.x) + move.reach_x() / 2, std::abs(move.y) + move.reach_y() / 2);
}

template <typename Samples>
std::pair<float, float> mean_and_variance(const Samples& samples) {
    Lanes sum{};
    Lanes squares{};
    for (const Lanes quad : samples) {
        sum += quad;
        squares += quad * quad;
    }
    const float mean = sum_of(sum) / sample_count;
    return {mean, std::max(sum_of(squares) / sample_count - mean * mean, 1e-3F)};
}

}  // namespace

Tracker::Tracker(const Detail& detail, const Rect& block, bool free_gain)
    : colours_(&detail.colours), block_(block), free_gain_(free_gain) {
    const Plane& greys = detail.greys;
    for (int i = 0; i < block_side * block_side; ++i) {
        const int x = block.x0 + i % block_side;
        const int y = block.y0 + i / block_side;
        greys_[i / 4][i % 4] = greys.at(x, y);
        slope_x_[i / 4][i % 4] =
            (greys.at(std::min(x + 1, greys.width() - 1), y) - greys.at(std::max(x - 1, 0), y)) / 2;
        slope_y_[i / 4][i % 4] =
            (greys.at(x, std::min(y + 1, greys.height() - 1)) - greys.at(x, std::max(y - 1, 0))) /
            2;
    }
    std::tie(mean_, variance_) = mean_and_variance(greys_);
    factor_hessian();
}

void Tracker::factor_hessian() {
    std::array<std::array<Lanes, terms>, terms> hessian{};
    for (int quad = 0; quad < std::ssize(greys_); ++quad) {
        const std::array change = sensitivities(slope_x_[quad], slope_y_[quad], quad);
        for (int i = 0; i < terms; ++i)
            for (int j = 0; j <= i; ++j) hessian[i][j] += change[i] * change[j];
    }
    // A straight edge says nothing about motion along itself: damping keeps it still.
    const float damping = 0.01F * sum_of(hessian[0][0] + hessian[1][1]) + 1;
    for (int i = 0; i < terms; ++i) {
        for (int j = 0; j <= i; ++j) {
            float rest = sum_of(hessian[i][j]);
            for (int k = 0; k < j; ++k) rest -= cholesky_[i][k] * cholesky_[j][k];
            cholesky_[i][j] = i == j ? std::sqrt(rest + damping * (i < 2 ? 1.0F : 40.0F))
                                     : rest / cholesky_[j][j];
        }
    }
}

float Tracker::glance(const Detail& source, const Affine& affine) const {
    Lanes squares{};
    for (int quad = 0; quad < std::ssize(greys_); quad += 2) {
        if (quad / quads_per_row % 2 == 1) continue;
        const Lanes own{greys_[quad][0], greys_[quad][2], greys_[quad + 1][0], greys_[quad + 1][2]};
        const Lanes dx = offsets_x(quad) + Lanes{0, 1, 2, 3};
        const Lanes miss = warp(source.greys, affine, dx, offset_y(quad)) - own;
        squares += miss * miss;
    }
    return sum_of(squares) * 4 * 3;
}

std::array<float, Tracker::terms> Tracker::step(const Samples& warped) const {
    const auto [mean, variance] = mean_and_variance(warped);
    const float gain = std::clamp(std::sqrt(variance_ / variance), 0.5F, 1.5F);
    std::array<Lanes, terms> sums{};
    for (int quad = 0; quad < std::ssize(warped); ++quad) {
        const Lanes miss = (warped[quad] - mean) * gain - (greys_[quad] - mean_);
        const std::array change = sensitivities(slope_x_[quad] * miss, slope_y_[quad] * miss, quad);
#pragma GCC unroll 6
        for (int i = 0; i < terms; ++i) sums[i] += change[i];
    }
    std::array<float, terms> solution{};
    for (int i = 0; i < terms; ++i) {
        float rest = sum_of(sums[i]);
        for (int k = 0; k < i; ++k) rest -= cholesky_[i][k] * solution[k];
        solution[i] = rest / cholesky_[i][i];
    }
    for (int i = terms - 1; i >= 0; --i) {
        for (int k = i + 1; k < terms; ++k) solution[i] -= cholesky_[k][i] * solution[k];
        solution[i] /= cholesky_[i][i];
    }
    return solution;
}

Match Tracker::refine(const Detail& source, const Rect& bounds, const Affine& start) const {
    Affine affine = storable(start, bounds);
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
        Samples warped;
        for (int quad = 0; quad < std::ssize(warped); ++quad)
            warped[quad] = warp(source.greys, affine, offsets_x(quad), offset_y(quad));
        const Affine before = std::exchange(affine, storable(undo(affine, step(warped)), bounds));
        if (largest_move_px(before, affine) < settled_px) break;
    }
    return measure(source, affine);
}

Match Tracker::improve(const Detail& source, const Rect& bounds, const Affine& start) const {
    return std::ranges::min(measure(source, start), refine(source, bounds, start), {},
                            &Match::error);
}

Match Tracker::measure(const Detail& source, const Affine& affine) const {
    Colour own_squares{};
    Colour products{};
    Colour squares{};
    for (int y = 0; y < block_side; ++y) {
        const Colour* own = colours_->row(block_.y0 + y) + block_.x0;
        const float dy = static_cast<float>(y) - block_radius;
        for (int x = 0; x < block_side; ++x) {
            const float dx = static_cast<float>(x) - block_radius;
            const Colour found = bilinear(source.colours, affine.x_at(dx, dy), affine.y_at(dx, dy));
            own_squares += own[x] * own[x];
            products += own[x] * found;
            squares += found * found;
        }
    }
    const float gain = free_gain_ ? storable_gain(sum_of(products) / (sum_of(squares) + 1)) : 1;
    return {affine, gain,
            std::max(sum_of(own_squares - 2 * gain * products + gain * gain * squares), 0.0F)};
}

}  // namespace overfly::codebook
