#include "baker/sample/noise.hpp"

namespace overfly::sample {
namespace {

// Turning each octave keeps the lattices from lining up.
Point next_octave(Point point) {
    return {1.62F * point.x + 1.21F * point.y, 1.62F * point.y - 1.21F * point.x};
}

}  // namespace

Noise::Noise(std::uint32_t seed) : gradients_(period * period) {
    Random random(seed);
    for (Point& gradient : gradients_) gradient = heading(random.between(0, full_turn)) * 1.5F;
}

float Noise::fractal(Point point, float wavelength_m, int octaves, float gain) const {
    float sum = 0;
    float amplitude = 0.85F;
    for (int octave = 0; octave < octaves; ++octave) {
        point = next_octave(point);
        sum += amplitude * at(point, 2 * wavelength_m);
        amplitude *= gain;
    }
    return sum;
}

float Noise::ridged(Point point, float wavelength_m, int octaves) const {
    float sum = 0;
    float amplitude = 1.5F;
    for (int octave = 0; octave < octaves; ++octave) {
        point = next_octave(point);
        sum += amplitude * (0.29F - std::abs(at(point, 2 * wavelength_m)));
        amplitude *= 0.52F;
    }
    return sum;
}

Point Noise::swirl(Point point, float wavelength_m, int octaves) const {
    return 2.F * Point{fractal(point, wavelength_m, octaves, 0.45F),
                       fractal(point + 17.3F * wavelength_m, wavelength_m, octaves, 0.45F)};
}

}  // namespace overfly::sample
