#include "client/terrain/demand_estimate.hpp"

#include <algorithm>

#include "client/terrain/blending.hpp"
#include "client/terrain/textures.hpp"

namespace overfly::terrain {
namespace {

using dataset::Kind;

/// The squared difference between ground and sky.
constexpr float outline_error = 5000;
/// Ridges also slide over the ground behind them, which the samples do not show.
constexpr float occlusion_allowance = 1.4F;
/// The imagery is taken to be half way through its next layer, which halves its error.
constexpr float error_ahead = 0.7F;
/// Grey levels for a unit of error in the slope.
constexpr float shading_gain = 70;
/// A tile in view that no sample hit may still show as a sliver.
constexpr float sliver_pixels = 4;
/// The share of the energy that a cubic ramp takes, over its width.
constexpr float ramp_loss = 0.63F;

/// A byte codes about one coefficient. One that gains less than this changes the picture by less
/// than two grey levels in each of four pixels.
constexpr float thrifty_gain_per_byte = 16;

constexpr int max_levels = dataset::levels_per_tier * dataset::max_tiers + stream::weighed_levels;
/// By level, counted from the pyramid's finest.
using LevelWeights = std::array<float, max_levels>;

/// The shares of a level's energy that survive filtering, by their frequency along the footprint.
struct Passed {
    float fast;
    float slow;
};

/// For a footprint measured in the level's samples.
Passed passed(float narrow, float wide) {
    const auto pass = [](float x) { return 1 / (1 + 1.2F * x * x * x * x); };
    const float high_narrow = pass(narrow);
    return {pass(wide) * (0.4F * pass(0.4F * narrow) + 0.2F * high_narrow),
            0.4F * high_narrow * pass(0.4F * wide)};
}

float visibility(float narrow, float wide) {
    const auto [fast, slow] = passed(narrow, wide);
    return fast + slow;
}

/// Bilinear filtering softens the finest level however far it is magnified.
float least_footprint(int level) {
    return level == 0 ? 0.8F : 0;
}

class DemandEstimator {
public:
    /// Heights carry the `imagery`, if there is any.
    DemandEstimator(Kind kind, const ViewContext& context, const camera::View& view,
                    const DemandEstimator* imagery = nullptr)
        : kind_(kind),
          textures_(kind == Kind::imagery ? textures_of(context.site, context.settings)
                                          : Textures::jpeg2000),
          imagery_(imagery),
          context_(context),
          view_(view),
          pyramid_(*context.site.manifest().pyramid(kind)),
          selection_(select_tiles(kind, context.site, view, context.settings, context.tiles,
                                  context.surroundings)),
          usage_(usage_of(selection_, context.tiles)),
          level_count_(dataset::levels_per_tier * pyramid_.tier_count + stream::weighed_levels),
          pixel_m_(static_cast<float>(context.site.pixel_m(context.site.bounds().centre()))),
          exposed_(selection_.tiles.size()) {
        for (const SelectedTile& tile : selection_.tiles)
            areas_.push_back(tile_area(pyramid_, tile.key));
        if (kind_ == Kind::imagery) find_detail();
    }

    void weigh(const GroundSample& sample) {
        if (const int index = tile_at(sample.point); index >= 0) add(index, sample);
    }

    void append(stream::Demand& demand, bool prefetching) {
        for (int index = 0; index < std::ssize(selection_.tiles); ++index)
            add_sliver(index, prefetching);
        std::vector<LevelWeights> whole = exposed_;
        for (auto index = std::ssize(whole) - 1; index >= 0; --index) {
            const int parent = selection_.tiles[index].parent;
            for (int level = 0; parent >= 0 && level < level_count_; ++level)
                whole[parent][level] += whole[index][level];
        }
        const int first = static_cast<int>(demand.needs.size());
        for (std::size_t index = 0; index < whole.size(); ++index) {
            const SelectedTile& tile = selection_.tiles[index];
            stream::Need need{tile.key, tile.summary, tile.parent < 0 ? -1 : first + tile.parent};
            const int finest = dataset::levels_per_tier * tile.key.tier;
            std::copy_n(&whole[index][finest], stream::weighed_levels, need.weights.begin());
            std::copy_n(&exposed_[index][finest], stream::weighed_levels,
                        need.exposed_weights.begin());
            need.tolerance = tile.tolerance;
            need.exposed = tile.exposed;
            for (const auto& [dx, dy] : {std::pair{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
                const dataset::TileKey beside = tile.key.moved(dx, dy);
                if (!selection_.find(beside) && selection_.near_view(beside))
                    ++need.sides_on_coarser_ground;
            }
            need.children_unknown = tile.key.tier > 0 && !usage_[index].tile;
            need.prefetch = prefetching || (!tile.in_view && tile.parent >= 0);
            if (textures_ != Textures::jpeg2000) {
                need.tolerance.fill(INFINITY);
                need.codebook_level = codebook_level(tile);
                need.corrected = textures_ == Textures::codebook_corrected;
            }
            demand.needs.push_back(need);
        }
    }

private:
    /// The finest selected tile there, or -1.
    int tile_at(geo::LatticePoint point) const {
        if (kind_ == Kind::imagery && !context_.site.bounds(kind_).contains(point)) return -1;
        int deepest = -1;
        for (std::size_t root = 0; root < pyramid_.roots.size(); ++root) {
            if (areas_[root].contains(point)) deepest = static_cast<int>(root);
        }
        for (int next = deepest; next >= 0;) {
            deepest = next;
            const geo::LatticeRect& area = areas_[deepest];
            const double cells_per_px = dataset::children_per_side / (area.u1 - area.u0);
            const auto cell = [&](double offset) {
                return std::min(static_cast<int>(offset * cells_per_px), 3);
            };
            next = selection_.tiles[deepest]
                       .children[4 * cell(point.v - area.v0) + cell(point.u - area.u0)];
        }
        return deepest;
    }

    /// A tile's header gives the energy of its two finest levels, and its ancestors' the rest.
    void find_detail() {
        std::vector<LevelWeights> whole(selection_.tiles.size());
        detail_.resize(whole.size());
        for (std::size_t index = 0; index < whole.size(); ++index) {
            const SelectedTile& tile = selection_.tiles[index];
            const int finest = dataset::levels_per_tier * tile.key.tier;
            // Natural pictures have about the same energy in every octave.
            const stream::Tile* data = usage_[index].tile;
            const auto energy_of = [&](int band) {
                return data ? stream::band_error(*data->header, data->wavelet, band, 0)
                            : tile.summary.detail_energy[band - 1];
            };
            if (tile.parent < 0) whole[index].fill(energy_of(1));
            if (tile.parent >= 0) whole[index] = whole[tile.parent];
            for (int band = 1; band < dataset::band_count; ++band)
                whole[index][finest + stream::level_of_band(band)] = energy_of(band);

            detail_[index] = whole[index];
            if (textures_ != Textures::jpeg2000) continue;
            const Usage& use = usage_[index];
            for (int band = 1; band < dataset::band_count; ++band) {
                float& energy = detail_[index][finest + stream::level_of_band(band)];
                energy = use.layers[band] == 0
                             ? 0
                             : std::max(energy - error_ahead * use.error(band), 0.F);
            }
            // Three quarters of a band's coefficients are in its finest level, and so is its error.
            float error = error_ahead * use.error(0);
            for (int level = finest + low_level; level < level_count_; ++level) {
                const float lost = std::min(detail_[index][level], 0.75F * error);
                detail_[index][level] -= lost;
                error -= lost;
            }
        }
    }

    /// The squared error of a pixel for each squared pixel by which its imagery slides along the
    /// footprint, if it slides by `shift2` now. Detail that is out of step gets no worse.
    float sliding_cost(const GroundSample& sample, float shift2) const {
        const int index = tile_at(sample.point);
        if (index < 0) return 0;
        const int tier = selection_.tiles[index].key.tier;
        auto per_sample = static_cast<float>(1 / sample_spacing(pyramid_, tier));
        float cost = 0;
        for (int level = dataset::levels_per_tier * tier; level < level_count_;
             ++level, per_sample /= 2) {
            const float along = sample.wide * per_sample;
            const auto [fast, slow] =
                passed(std::max(sample.narrow * per_sample, least_footprint(level)),
                       std::max(along, least_footprint(level)));
            // Frequencies are radians for each sample, squared. A screen shows little above 2².
            const auto cost_at = [&](float frequency2) {
                const float on_screen2 = std::min(frequency2 * along * along, 4.F);
                return on_screen2 / (1 + on_screen2 * shift2 / 2);
            };
            cost += detail_[index][level] * (fast * cost_at(4.6F) + slow * cost_at(0.8F));
        }
        return cost;
    }

    void add_sliver(int index, bool prefetching) {
        const SelectedTile& tile = selection_.tiles[index];
        if (!tile.exposed) return;
        // The camera may be inside the tile's box, but most of the tile is not that near.
        const double distance_m = tile.distance_m + areas_[index].longest_side() * pixel_m_ / 4;
        const auto px_per_m = static_cast<float>(view_.lens().focal_px() / distance_m);
        const float footprint = 1 / (px_per_m * pixel_m_);
        const float side_px =
            std::min(static_cast<float>(areas_[index].longest_side()) / footprint, 1000.F);
        const float pixels = prefetching || !tile.in_view ? side_px * side_px / 4 : sliver_pixels;
        add(index, {overlap(areas_[index], context_.site.bounds()).centre(), pixels, footprint,
                    2 * footprint, px_per_m, sliver_pixels});
    }

    /// The picture's squared error for a unit of error in the heights, which moves the imagery on
    /// screen. Past a pixel, moving it further does less and less.
    float displacement_cost(int index, const GroundSample& sample) const {
        const Usage& use = usage_[index];
        const float px_per_step = sample.px_per_m * static_cast<float>(pyramid_.step_m);
        // The cost is not linear, so it is taken half way through the next layer.
        const float error = (use.error(0) + use.error(1) + use.error(2)) / 2;
        const float shift2 = px_per_step * px_per_step;
        const float sliding =
            imagery_ ? occlusion_allowance * imagery_->sliding_cost(sample, shift2 * error)
                     : std::min(sample.wide * sample.wide, 1.F);
        return shift2 * (sample.pixels * sliding +
                         sample.outline_px * outline_error / std::sqrt(1 + 6 * shift2 * error));
    }

    void add(int index, const GroundSample& sample) {
        const auto anisotropy = static_cast<float>(context_.settings.anisotropy);
        const float narrow = std::max(sample.narrow, sample.wide / anisotropy);
        const float displacement = kind_ == Kind::heights ? displacement_cost(index, sample) : 0;
        const int finest = dataset::levels_per_tier * selection_.tiles[index].key.tier;
        auto per_sample =
            static_cast<float>(1 / sample_spacing(pyramid_, selection_.tiles[index].key.tier));
        for (int level = finest; level < level_count_; ++level, per_sample /= 2) {
            const float least = least_footprint(level);
            const float seen = visibility(std::max(narrow * per_sample, least),
                                          std::max(sample.wide * per_sample, least));
            if (kind_ == Kind::imagery) {
                exposed_[index][level] += sample.pixels * seen;
                continue;
            }
            const float shade =
                shading_gain * static_cast<float>(pyramid_.step_m) * per_sample / pixel_m_;
            const float shading = context_.settings.lit ? sample.pixels * seen * shade * shade : 0;
            const float resolved = visibility(narrow * per_sample, narrow * per_sample);
            exposed_[index][level] += displacement * resolved + shading;
        }
    }

    Kind kind_;
    Textures textures_;
    const DemandEstimator* imagery_;
    const ViewContext& context_;
    const camera::View& view_;
    const dataset::Pyramid& pyramid_;
    Selection selection_;
    std::vector<Usage> usage_;
    int level_count_;
    float pixel_m_;
    std::vector<LevelWeights> exposed_;
    std::vector<geo::LatticeRect> areas_;
    /// For each tile of imagery: the mean square of the detail that is drawn at each level.
    std::vector<LevelWeights> detail_;
};

}  // namespace

stream::Demand estimate_demand(const ViewContext& context) {
    const MaskSettings& masks = context.settings.masks;
    stream::Demand demand{
        .mask_loss = masks.smoothing == Smoothing::continuous ? ramp_loss * masks.width : 0,
        .least_gain_per_byte = thrifty_gain_per_byte * context.settings.thrift};
    std::optional<DemandEstimator> imagery;
    if (context.site.manifest().imagery) {
        imagery.emplace(Kind::imagery, context, context.view);
        for (const GroundSample& sample : context.samples) imagery->weigh(sample);
        imagery->append(demand, false);
    }
    if (context.site.manifest().heights) {
        DemandEstimator heights(Kind::heights, context, context.view,
                                imagery ? &*imagery : nullptr);
        for (const GroundSample& sample : context.samples) heights.weigh(sample);
        heights.append(demand, false);
    }
    return demand;
}

void add_textures(stream::Demand& demand, const ViewContext& context, Textures textures) {
    if (!context.site.manifest().imagery) return;
    Settings settings = context.settings;
    settings.textures = textures;
    const ViewContext other{context.site,  context.view,         settings,
                            context.tiles, context.surroundings, context.samples};
    DemandEstimator estimator(Kind::imagery, other, context.view);
    for (const GroundSample& sample : context.samples) estimator.weigh(sample);
    estimator.append(demand, false);
}

void add_prefetching(stream::Demand& demand, const ViewContext& context,
                     const camera::View& ahead) {
    std::optional<DemandEstimator> imagery;
    if (context.site.manifest().imagery) imagery.emplace(Kind::imagery, context, ahead);
    if (context.site.manifest().heights) {
        DemandEstimator(Kind::heights, context, ahead, imagery ? &*imagery : nullptr)
            .append(demand, true);
    }
    if (imagery) imagery->append(demand, true);
}

}  // namespace overfly::terrain
