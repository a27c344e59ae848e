#include "baker/input/placement.hpp"

#include <map>
#include <numbers>

#include "baker/input/footprint.hpp"
#include "common/base/error.hpp"
#include "common/dataset/manifest.hpp"

namespace overfly::baker {
namespace {

using dataset::Kind;
using dataset::max_sample_index;
using dataset::max_spacing_shift;

/// Where a lattice's sheets lie in a frame.
struct Located {
    std::vector<Box> boxes;  ///< By member.
    Box hull;
    double density = 0;  ///< The lattice's pixels to one of the frame's.
    bool clipped = false;
};

std::vector<Located> locate(const std::vector<Lattice>& lattices, const SheetSet& set,
                            const Frame& frame) {
    std::map<CrsRef, TransformerPair> all_transformers;
    std::vector<Located> result;
    for (const Lattice& lattice : lattices) {
        if (lattice.crs->local() != frame.crs->local()) {
            throw Error("{} has {} CRS, but the dataset's grid has {}. Set it with {}",
                        set.sheets[lattice.members[0].sheet].name,
                        lattice.crs->local() ? "no" : "a", frame.crs->local() ? "none" : "one",
                        set.crs_flag);
        }
        const TransformerPair& transformers =
            all_transformers.try_emplace(lattice.crs, *frame.crs, *lattice.crs).first->second;
        Located& located = result.emplace_back();
        for (const auto& [sheet, place] : lattice.members) {
            const Footprint footprint = footprint_of(place, lattice, frame, transformers);
            if (footprint.box.empty()) {
                throw Error(
                    "{} lies where the grid's CRS, {}, does not reach. Check its own CRS, "
                    "or set it with {}",
                    set.sheets[sheet].name, frame.crs->name, set.crs_flag);
            }
            located.boxes.push_back(footprint.box);
            located.hull.add(footprint.box);
            located.clipped |= footprint.clipped;
        }
        const Box shared = located.hull.within(frame.area);
        located.density = PixelMap(frame, lattice, transformers.outward)
                              .density((shared.empty() ? located.hull : shared).centre());
        if (!std::isnormal(located.density)) located.density = 1;
    }
    return result;
}

int natural_spacing_shift(const std::vector<Located>& located) {
    const double density = std::ranges::max_element(located, {}, &Located::density)->density;
    return std::clamp(static_cast<int>(std::floor(std::log2(1.01 / density))), -max_spacing_shift,
                      max_spacing_shift);
}

[[noreturn]] void refuse_size(const char* noun) {
    throw Error(
        "the {} is too large: a dataset reaches at most {} pixels from its origin, and "
        "holds at most {:.1e} of them. Split it, check the CRS of each file, or lower the "
        "--resolution",
        noun, max_sample_index, max_sample_count);
}

/// The samples that lie within `fringe` samples of `ground`, in grid pixels.
Box samples_on(const Box& ground, int spacing_shift, double fringe) {
    const double scale = std::exp2(-spacing_shift);
    const Box box = Affine::scale_then_move({scale, scale}, {-scale / 2, -scale / 2})(ground).grown(
        {fringe, fringe});
    return {{std::ceil(box.low.x), std::ceil(box.low.y)},
            {std::floor(box.high.x) + 1, std::floor(box.high.y) + 1}};
}

Rect rect_of(const Box& box) {
    if (box.empty()) return {};
    return {static_cast<int>(box.low.x), static_cast<int>(box.low.y), static_cast<int>(box.high.x),
            static_cast<int>(box.high.y)};
}

/// A fringe that alone would reach past the origin is left out. It would cost a row of sliver tiles
/// and often a tier, and sample 0 stands for the ground under the first of the source's samples.
Box without_sliver(Box limit, const std::vector<Located>& located, int spacing_shift) {
    Box ground;
    for (const Located& each : located) ground.add(each.hull);
    constexpr double slack = 0.01;
    const Point first = samples_on(ground, spacing_shift, -slack).low;
    if (first.x == 0) limit.low.x = 0;
    if (first.y == 0) limit.low.y = 0;
    return limit;
}

void turn_towards_frame(std::vector<Sheet>& sheets, const Frame& frame) {
    const double centre = frame.transform(frame.area.centre()).x;
    for (Sheet& sheet : sheets) {
        if (sheet.crs != frame.crs) continue;
        sheet.transform->terms[0] +=
            sheet.crs->turn_towards(centre, (*sheet.transform)(sheet.area().centre()).x);
    }
}

void note_resampling(const char* noun, const PlacedLattice& placed, double pixels_a_sample,
                     Notes& notes) {
    notes.add(
        fmt::format("{} pixels", noun),
        placed.copied ? "kept as they are"
        : pixels_a_sample > 1.05
            ? fmt::format("{:.2g}× finer than the grid, and resampled down to it", pixels_a_sample)
            : "resampled onto the grid (cubic)");
}

}  // namespace

Frame choose_frame(SheetSet& set, std::optional<double> resolution_m) {
    gather_across_antimeridian(set.sheets);
    const std::vector<Lattice> lattices = group_into_lattices(set.sheets);
    const Lattice& leader = leading_lattice(lattices);
    Frame frame{leader.crs, leader.transform, leader.area()};
    Box all;
    for (const Located& located : locate(lattices, set, frame)) all.add(located.hull);

    const double scale = resolution_m ? *resolution_m / ground_pixel_m(frame) : 1;
    constexpr double slack_px = 0.01;
    const Point corner{std::floor(all.low.x + slack_px), std::floor(all.low.y + slack_px)};
    frame.transform = frame.transform * Affine::scale_then_move({scale, scale}, corner);
    frame.area = {{0, 0}, (all.high - corner) * (1 / scale)};
    return frame;
}

Mosaic place_sheets(Kind kind, SheetSet set, const Frame& frame, std::optional<int> spacing_shift,
                    Notes& notes) {
    gather_across_antimeridian(set.sheets);
    turn_towards_frame(set.sheets, frame);
    std::vector<Lattice> lattices = group_into_lattices(set.sheets);
    const std::vector<Located> located = locate(lattices, set, frame);
    Mosaic mosaic{kind, frame, spacing_shift.value_or(natural_spacing_shift(located))};
    const int shift = mosaic.spacing_shift;
    const double spacing = std::exp2(shift);
    const double reach = max_sample_index >> std::max(shift, 0);
    const Box limit{{-reach, -reach}, {reach, reach}};
    const Box kept = without_sliver(limit, located, shift);
    // Each sample as a pixel around its own centre.
    const Affine crs_to_samples =
        (frame.transform *
         Affine::scale_then_move({spacing, spacing}, {(1 - spacing) / 2, (1 - spacing) / 2}))
            .inverse();

    double sample_count = 0;
    for (std::size_t index = 0; index < lattices.size(); ++index) {
        PlacedLattice& placed = mosaic.lattices.emplace_back(std::move(lattices[index]));
        const Lattice& lattice = placed.lattice;
        const Box whole = samples_on(located[index].hull, shift, 1);
        const bool too_far = !limit.contains(whole.low) || !limit.contains(whole.high);
        // The far side of a world's elevation is no loss beside a town's imagery.
        if (too_far && (kind == Kind::imagery || shift <= 0)) refuse_size(set.noun);
        if (too_far || located[index].clipped) {
            notes.add(fmt::format("{} extent", set.noun), "cut where the grid cannot reach");
        }
        placed.copied = !too_far && lattice.crs == frame.crs &&
                        moved_whole(crs_to_samples * lattice.transform, lattice.bounds);
        for (const Box& box : located[index].boxes) {
            const Box samples =
                samples_on(box, shift, placed.copied ? 0 : mosaic.fringe_samples()).within(kept);
            const Rect footprint = rect_of(samples);
            if (footprint.empty()) continue;
            sample_count += samples.size().x * samples.size().y;
            mosaic.footprints.push_back(footprint);
            placed.footprint = hull(placed.footprint, footprint);
        }
        // A world that was turned about the dataset no longer lies where its own pixels do.
        placed.copied = placed.copied && moved_whole(crs_to_samples * lattice.transform,
                                                     lattice.bounds) == placed.footprint;
        note_resampling(set.noun, placed, located[index].density * spacing, notes);
    }
    if (sample_count > max_sample_count) refuse_size(set.noun);
    if (mosaic.footprints.empty()) {
        throw Error("{} is smaller than a pixel of the grid, or too far from it",
                    set.sheets[0].name);
    }
    mosaic.sheets = std::move(set.sheets);
    return mosaic;
}

Box ground_of(const Rect& samples, int spacing_shift) {
    const double spacing = std::exp2(spacing_shift);
    return Affine::scale_then_move(
        {spacing, spacing}, {(1 - spacing) / 2, (1 - spacing) / 2})(Lattice::box_of(samples));
}

double ground_pixel_m(const Frame& frame) {
    const Crs& crs = *frame.crs;
    const double side_m = std::sqrt(std::abs(frame.transform.determinant())) * crs.unit_m;
    if (crs.period == 0) return side_m;
    const double angle = frame.transform(frame.area.centre()).y * 2 * std::numbers::pi / crs.period;
    return side_m *
           (crs.geographic ? std::sqrt(std::max(std::cos(angle), 1e-3)) : 1 / std::cosh(angle));
}

}  // namespace overfly::baker
