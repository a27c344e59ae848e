#include "baker/sample/trees.hpp"

namespace overfly::sample {
namespace {

constexpr int sites_per_side = 1100;

void plant_conifer(Canvas& canvas, Random& random, Point point, float scale, float larch_share) {
    const Colour colour = random.chance(larch_share) ? Colour{82, 106, 64} : Colour{52, 78, 56};
    const float size = scale * random.between(0.65F, 1.2F);
    canvas.crown(point, 1 + 2.7F * size, 19 * size, 0.6F, colour * random.between(0.85F, 1.18F));
}

// Beech low down, spruce above it, and stunted larch at the tree line, in stands of one age.
void plant_forest_tree(Canvas& canvas, Random& random, const Noise& noise, Point point,
                       float height_m) {
    const float above_m = above_tree_line_m(noise, point, height_m);
    const float age = ramp(-0.55F, -0.25F, noise.fractal(point, 230, 3));
    const float scale = mix(0.45F, 1.F, age) * mix(1.F, 0.55F, ramp(-120, 140, above_m));
    const float stand = noise.fractal(point, 290, 4, 0.65F);
    if (random.chance(0.85F * ramp(1280, 800, height_m + 620 * stand))) {
        plant_broadleaf(canvas, random, point, scale);
    } else {
        plant_conifer(canvas, random, point, scale,
                      0.03F + 0.7F * ramp(-250, 120, above_m + 520 * stand));
    }
}

float wild_density(const Cover& cover, const Noise& noise, Point point, float height_m) {
    const float forest = value_at(cover.forest, point);
    const float clump = noise.fractal(point, 42, 2);
    const float strays = 0.05F * ramp(0.25F, 0.7F, clump) * ramp(1750, 1450, height_m) *
                         ramp(0.4F, 0.1F, value_at(cover.scree, point));
    return 0.9F * ramp(0.1F, 0.9F, forest + 0.5F * clump * ramp(0, 0.2F, forest)) + strays;
}

}  // namespace

void plant_broadleaf(Canvas& canvas, Random& random, Point point, float scale) {
    const Colour colour = mix(Colour{58, 88, 54}, Colour{86, 112, 64}, random.between(0, 1));
    const float size = scale * random.between(0.6F, 1.2F);
    canvas.crown(point, 0.8F + 4.2F * size, 15 * size, 0.35F, colour);
}

void plant_trees(Canvas& canvas, const Cover& cover, const Noise& noise, const Plane& heights_m,
                 std::uint32_t seed) {
    Random random(seed);
    for (int site = 0; site < sites_per_side * sites_per_side; ++site) {
        const Point point =
            cell_centre(site % sites_per_side, site / sites_per_side, sites_per_side) +
            random.offset(0.55F * cell_m(sites_per_side));
        const float height_m = cell_at(heights_m, point);
        const Use use = canvas.use_at(point);
        if (use <= Use::copse) {
            const float density =
                use == Use::copse ? 0.75F : wild_density(cover, noise, point, height_m);
            if (random.chance(density)) plant_forest_tree(canvas, random, noise, point, height_m);
        } else if (use == Use::bank && height_m < 1200 &&
                   random.chance(0.75F * ramp(-0.5F, 0.1F, noise.fractal(point, 120, 2)))) {
            plant_broadleaf(canvas, random, point, 0.85F);
        } else if (use == Use::field && random.chance(0.0012F)) {
            plant_broadleaf(canvas, random, point, 1);
        } else if (use == Use::garden && random.chance(0.17F)) {
            plant_broadleaf(canvas, random, point, random.between(0.25F, 0.75F));
        }
    }
}

}  // namespace overfly::sample
