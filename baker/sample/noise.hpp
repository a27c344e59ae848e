#pragma once

#include <array>
#include <cstdint>

#include "baker/sample/geometry.hpp"

namespace overfly::sample {

inline std::uint32_t scramble(std::uint32_t bits) {
    bits = (bits ^ (bits >> 16)) * 0x7FEB352DU;
    bits = (bits ^ (bits >> 15)) * 0x846CA68BU;
    return bits ^ (bits >> 16);
}

/// A number in [0, 1) that looks unrelated to the key.
inline float hash_share(std::uint32_t key) {
    return static_cast<float>(scramble(key) >> 8) / (1 << 24);
}

/// A sequence of draws that, unlike <random>'s distributions, is the same in every library.
class Random {
public:
    explicit Random(std::uint32_t seed) : state_(scramble(seed)) {}

    float between(float low, float high) {
        return mix(low, high, hash_share(state_ += 0x9E3779B9U));
    }
    bool chance(float probability) { return between(0, 1) < probability; }
    /// Up to `reach` either way on each axis.
    Point offset(float reach) { return Point{between(-reach, reach), between(-reach, reach)}; }
    template <typename T, std::size_t count>
    const T& one_of(const std::array<T, count>& choices) {
        return choices[scramble(state_ += 0x9E3779B9U) % count];
    }

private:
    std::uint32_t state_;
};

/// Perlin's gradient noise. Values centre on 0 with a spread of about 0.35, and seldom pass ±1.
/// Different wavelengths give unrelated patterns, so one Noise serves every purpose.
class Noise {
public:
    explicit Noise(std::uint32_t seed);

    float at(Point point, float wavelength_m) const;
    /// Each octave has about half the wavelength of the last, and `gain` times its amplitude.
    float fractal(Point point, float wavelength_m, int octaves, float gain = 0.55F) const;
    /// Like `fractal`, with sharp crests.
    float ridged(Point point, float wavelength_m, int octaves) const;
    /// A smooth displacement of about unit length.
    Point swirl(Point point, float wavelength_m, int octaves) const;

private:
    static constexpr int period = 256;

    std::vector<Point> gradients_;
};

// In the header because it runs some hundred million times, mostly with a constant wavelength.
[[gnu::always_inline]] inline float Noise::at(Point point, float wavelength_m) const {
    const Point lattice = point * (1 / wavelength_m) + wavelength_m * 0.377F;
    const int x = floor_int(lattice.x);
    const int y = floor_int(lattice.y);
    const Point inside = lattice - Point(x, y);
    const auto corner = [&](int right, int down) {
        const int index = ((y + down) & (period - 1)) * period + ((x + right) & (period - 1));
        return glm::dot(gradients_[index], inside - Point(right, down));
    };
    const Point ease = inside * inside * (3.F - 2.F * inside);
    return mix(mix(corner(0, 0), corner(1, 0), ease.x), mix(corner(0, 1), corner(1, 1), ease.x),
               ease.y);
}

}  // namespace overfly::sample
