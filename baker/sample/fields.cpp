#include "baker/sample/fields.hpp"

#include "baker/sample/buildings.hpp"
#include "baker/sample/roads.hpp"
#include "baker/sample/trees.hpp"

namespace overfly::sample {
namespace {

constexpr float least_farmland = 0.3F;

struct Crop {
    Colour colour;
    Colour patches;  // Where it grows poorly, or the soil is damp.
    float row_spacing_m;
    float row_contrast;
};

constexpr std::array<Crop, 7> meadows{{{{86, 122, 70}, {100, 128, 74}, 9, 0.015F},
                                       {{76, 112, 68}, {90, 120, 70}, 12, 0.01F},
                                       {{100, 130, 76}, {118, 136, 84}, 7, 0.03F},
                                       {{114, 136, 84}, {134, 142, 94}, 6, 0.04F},
                                       {{90, 120, 68}, {112, 128, 76}, 15, 0.005F},
                                       {{138, 148, 92}, {116, 138, 80}, 8, 0.05F},
                                       {{94, 126, 70}, {82, 116, 68}, 6, 0.025F}}};
constexpr std::array<Crop, 5> arable{{{{176, 166, 124}, {160, 154, 112}, 12, 0.04F},
                                      {{142, 126, 104}, {124, 112, 92}, 5, 0.05F},
                                      {{64, 98, 58}, {78, 108, 62}, 4.5F, 0.07F},
                                      {{166, 156, 112}, {146, 146, 98}, 7, 0.05F},
                                      {{156, 142, 118}, {138, 128, 106}, 6, 0.04F}}};

enum class Mark : std::uint8_t { free, boundary, taken };

struct Plot {
    Path cells;
    Box frame;  // Lies along the plot's length.
};

// All the free farmland that can be reached from `start` without crossing a boundary.
Path flood(Raster<Mark>& marks, Point start) {
    const float step_m = cell_m(marks.width());
    Path cells{start};
    cell_at(marks, start) = Mark::taken;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        for (const Point step : {Point{1, 0}, Point{-1, 0}, Point{0, 1}, Point{0, -1}}) {
            const Point next = cells[i] + step * step_m;
            if (cell_at(marks, next) != Mark::free) continue;
            cell_at(marks, next) = Mark::taken;
            cells.push_back(next);
        }
    }
    return cells;
}

// The smallest box round the cells, to within a few degrees: a plough follows the long side.
Box frame_of(const Path& cells) {
    constexpr int directions = 45;
    Box best{cells.front(), {1, 0}, {side_m, side_m}};
    for (int turn = 0; turn < directions; ++turn) {
        const Box trial{cells.front(), heading(full_turn / 4 * turn / directions), {}};
        Point low{0, 0};
        Point high{0, 0};
        for (std::size_t i = 0; i < cells.size(); i += 11) {
            low = glm::min(low, trial.to_local(cells[i]));
            high = glm::max(high, trial.to_local(cells[i]));
        }
        const Point half_m = (high - low) / 2.F;
        if (half_m.x * half_m.y < best.half_size_m.x * best.half_size_m.y) {
            best = {trial.to_world(low + half_m), trial.along, half_m};
        }
    }
    if (best.half_size_m.x >= best.half_size_m.y) return best;
    return {best.centre, right_of(best.along), {best.half_size_m.y, best.half_size_m.x}};
}

void sow(Canvas& canvas, const Noise& noise, const Plot& plot, const Crop& crop, float brightness) {
    for (const Point point : plot.cells) {
        const Point local = plot.frame.to_local(point);
        const float rows =
            std::sin((local.y + 1.5F * noise.at(point, 95)) * full_turn / crop.row_spacing_m);
        const float passes =
            noise.fractal(Point{local.x * 0.04F, local.y} + plot.frame.centre, 9, 2);
        const Colour colour =
            mix(crop.colour, crop.patches, ramp(-0.4F, 0.7F, noise.fractal(point, 65, 4, 0.65F)));
        const float texture =
            crop.row_contrast * (0.8F * rows + 2 * passes) + 0.035F * noise.at(point, 2.9F);
        cell_at(canvas.image, point) = to_pixel(colour * (brightness + texture));
        cell_at(canvas.uses, point) = Use::field;
    }
}

struct Farm {
    std::vector<Box> orchards;
    std::vector<Box> barns;
};

void work_plot(Canvas& canvas, const Cover& cover, const Noise& noise, Random& random,
               const Plot& plot, Farm& farm) {
    float gentleness = 0;
    for (const Point point : plot.cells)
        gentleness += cell_at(cover.farmland, point) / plot.cells.size();
    const float area_m2 =
        plot.cells.size() * cell_m(canvas.uses.width()) * cell_m(canvas.uses.width());
    if (gentleness < 0.55F || random.chance(area_m2 < 900 ? 0.4F : 0.035F)) {
        for (const Point point : plot.cells) cell_at(canvas.uses, point) = Use::copse;
        return;
    }
    const bool ploughed = gentleness > 0.97F && area_m2 > 2500 &&
                          random.chance(0.12F + 0.3F * ramp(4200, 5600, plot.frame.centre.y));
    const float tone = random.between(0.94F, 1.05F);
    sow(canvas, noise, plot, ploughed ? random.one_of(arable) : random.one_of(meadows), tone);
    if (ploughed || area_m2 < 1500) return;
    if (area_m2 < 9000 && random.chance(0.14F)) {
        farm.orchards.push_back(plot.frame.grown(-5));
    } else if (random.chance(0.15F)) {
        farm.barns.push_back({plot.frame.to_world(plot.frame.half_size_m * random.offset(0.8F)),
                              plot.frame.along,
                              {random.between(4, 7), 3.5F}});
    }
}

// Boundaries take the mean of their neighbours, which also smooths the plots' stepped edges.
void close_seams(Canvas& canvas, const Path& seams) {
    const float step_m = cell_m(canvas.image.width());
    for (const Point point : seams) {
        Colour sum{0, 0, 0};
        for (const Point step : {Point{1, 0}, Point{-1, 0}, Point{0, 1}, Point{0, -1}}) {
            sum += colour_of(cell_at(canvas.image, point + step * step_m));
        }
        blend(cell_at(canvas.image, point), sum / 4.1F, 0.9F);
        cell_at(canvas.uses, point) = Use::field;
    }
}

void lay_tracks(Canvas& canvas, const Cover& cover, const Noise& noise, const Path& boundary) {
    const auto passable = [&](Point point) {
        const Use use = canvas.use_at(point);
        return in_square(point) && value_at(cover.farmland, point) > 0.6F &&
               (use == Use::wild || use == Use::road);
    };
    for (auto from = boundary.begin(); from != boundary.end();) {
        from = std::find_if(from, boundary.end(), passable);
        const auto to = std::find_if_not(from, boundary.end(), passable);
        if (to - from > 30) build_road(canvas, noise, {Path(from, to), RoadKind::track});
        from = to;
    }
}

void plant_hedge(Canvas& canvas, const Noise& noise, Random& random, const Path& boundary) {
    const float scale = random.between(0.4F, 0.85F);
    for (const Point point : respaced(boundary, 4)) {
        if (!in_square(point) || canvas.use_at(point) != Use::field ||
            noise.fractal(point, 75, 2) < -0.12F)
            continue;
        plant_broadleaf(canvas, random, point + random.offset(1.6F),
                        scale * random.between(0.6F, 1.2F));
    }
}

void plant_orchard(Canvas& canvas, Random& random, const Box& orchard) {
    const float spacing_m = random.between(8, 11);
    const glm::ivec2 reach(orchard.half_size_m / spacing_m);
    for (int row = -reach.y; row <= reach.y; ++row) {
        for (int column = -reach.x; column <= reach.x; ++column) {
            const Point point = orchard.to_world(Point(column, row) * spacing_m);
            if (canvas.use_at(point) == Use::field && random.chance(0.9F))
                plant_broadleaf(canvas, random, point, 0.42F);
        }
    }
}

Raster<Mark> mark_farmland(const Canvas& canvas, const Cover& cover,
                           const std::vector<Boundary>& boundaries, Path& seams) {
    Raster<Mark> marks = tabulate(canvas.uses.width(), [&](Point point) {
        const bool free =
            canvas.use_at(point) == Use::wild && value_at(cover.farmland, point) > least_farmland;
        return free ? Mark::free : Mark::taken;
    });
    const float step_m = cell_m(marks.width());
    for (const Boundary& boundary : boundaries) {
        // A little overshoot closes the junctions.
        Path path = boundary.path;
        path.front() -= direction_at(path, 0) * step_m;
        path.back() += direction_at(path, path.size() - 1) * step_m;
        for (const Point point : respaced(path, step_m / 2)) {
            if (!in_square(point) || cell_at(marks, point) != Mark::free) continue;
            cell_at(marks, point) = Mark::boundary;
            seams.push_back(point);
        }
    }
    return marks;
}

}  // namespace

void farm_land(Canvas& canvas, const Cover& cover, const Noise& noise,
               const std::vector<Boundary>& boundaries, std::uint32_t seed) {
    for (const Boundary& boundary : boundaries) {
        if (boundary.parted_m2 > 190e3F) lay_tracks(canvas, cover, noise, boundary.path);
    }
    Random random(seed);
    Path seams;
    Raster<Mark> marks = mark_farmland(canvas, cover, boundaries, seams);
    Farm farm;
    for_cells_near(marks, {0, 0}, {side_m, side_m}, 0, [&](Mark mark, Point point) {
        if (mark != Mark::free) return;
        Plot plot{flood(marks, point), {}};
        plot.frame = frame_of(plot.cells);
        work_plot(canvas, cover, noise, random, plot, farm);
    });
    close_seams(canvas, seams);
    for (const Box& barn : farm.barns) {
        if (canvas.use_in(barn) == Use::field) build_house(canvas, random, barn, 0.3F);
    }
    for (const Box& orchard : farm.orchards) plant_orchard(canvas, random, orchard);
    for (const Boundary& boundary : boundaries) {
        if (random.chance(0.3F)) plant_hedge(canvas, noise, random, boundary.path);
    }
}

}  // namespace overfly::sample
