#include "client/terrain/scene_builder.hpp"

#include <algorithm>
#include <ranges>

#include <glm/geometric.hpp>

#include "client/terrain/picking.hpp"
#include "client/terrain/textures.hpp"

namespace overfly::terrain {
namespace {

using dataset::Kind;

constexpr MeshTolerance outline_tolerance{.error_px = 3, .max_triangles = 40'000};
/// A layer this far outside the picture, as a share of its size, still shapes the ground.
constexpr double layer_margin = 0.5;
constexpr int difference_id = -1;
constexpr float difference_opacity = 0.85F;

/// Starts near the last mesh's tolerance when that was held back by the triangle limit, and eases
/// off toward the limit, so that the density does not swing from scene to scene.
MeshTolerance next_tolerance(const Settings& settings, const Mesh* last) {
    MeshTolerance tolerance{settings.mesh_error_px, settings.max_triangles};
    if (!last) return tolerance;
    const double used = static_cast<double>(last->triangles.size()) / 2 / settings.max_triangles;
    const double easing = used < 0.65 ? std::max(used / 0.8, 0.25) : 1;
    tolerance.error_px = std::max(tolerance.error_px, last->error_px * easing);
    return tolerance;
}

/// About how wide a layer is on screen, at most. It is 0 if it is well out of view.
double apparent_px(const Site& own, const Site& common, const camera::View& view) {
    const Site& relief = own.manifest().heights ? own : common;
    const camera::Box box = own.box(own.bounds(), relief.lowest_m(), relief.highest_m());
    const double width_m = 2 * std::max(box.half_m.x, box.half_m.y);
    const double distance_m = box.distance_m(view.eye());
    const bool shows =
        view.frames(box, layer_margin) && !view.beyond_horizon(box, common.lowest_m());
    if (!shows && distance_m > width_m / 4) return 0;
    return width_m * view.lens().focal_px() / (distance_m + 1e-3);
}

/// Runs `work` for one layer, and adds that one's id to the news of a damaged tile.
template <typename Work>
void on_behalf_of(const LayerSource& source, const Work& work) try {
    work();
} catch (const stream::DamagedTile& damaged) {
    throw DamagedLayer(damaged, source.id);
}

}  // namespace

/// The layers of one outline or scene, while their tiles are built.
class SceneBuilder::Pass {
public:
    Pass(SceneBuilder& builder, const camera::View& view, const Settings& settings,
         const GroundSources& sources, bool is_outline)
        : builder_(builder), view_(view), settings_(settings), sources_(sources) {
        const Site& site = builder.site_;
        stack_ = {.is_single = sources.is_single(),
                  .exaggeration = settings.exaggeration,
                  .lowest_m = site.lowest_m(),
                  .highest_m = site.highest_m()};
        std::erase_if(builder.layers_, [&](const auto& entry) {
            const auto source = std::ranges::find(sources.layers, entry.first, &LayerSource::id);
            return source == sources.layers.end() || source->manifest != entry.second.manifest();
        });
        for (const LayerSource& source : sources.layers) {
            LayerBuilder& own =
                builder.layers_.try_emplace(source.id, source.manifest, builder.executor_)
                    .first->second;
            own.place(sources.common, source.offset_m, settings.exaggeration);
            members_.push_back({&source, &own});
        }
        if (!stack_.is_single) choose_members(is_outline);
        for (const auto& [source, own] : members_) {
            stack_.layers.push_back(own->layer(source->id, *source->tiles, !stack_.is_single));
            stack_.layers.back().opacity = source->opacity;
        }
    }

    void select(Kind kind, bool keeps) {
        const Surroundings::Hiding hiding{kind == Kind::heights && sources_.difference ? 1 : 0};
        stack_.coarseness[static_cast<int>(kind)] =
            coarsen_until(keeps, [&](double coarseness, bool keeping) {
                Memory memory;
                for (std::size_t i = 0; i < members_.size(); ++i) {
                    members_[i].builder->select(kind, coarseness, keeping, view_, settings_,
                                                *members_[i].source->tiles,
                                                {stack_, stack_.layers[i], hiding}, memory);
                }
                return memory.fits(kind, builder_.site_, settings_);
            });
    }

    void build(Kind kind, bool keeps) {
        if (kind == Kind::heights && settings_.layout == Layout::three_by_three) find_focus();
        select(kind, keeps);
        for (std::size_t i = 0; i < members_.size(); ++i) {
            const auto& [source, own] = members_[i];
            Layer& layer = stack_.layers[i];
            on_behalf_of(*source, [&, source = source, own = own] {
                (kind == Kind::imagery ? layer.imagery : layer.heights) =
                    own->build(kind, view_, settings_, *source->tiles);
            });
        }
        if (kind != Kind::heights) return;
        stack_.fit_rims();
        find_focus();
    }

    /// Returns the scale of the difference, if there is one.
    std::optional<DifferenceScale> add_drapes() {
        const std::size_t count = sources_.layers.size();
        const auto with_heights = [&](std::size_t from_top) {
            const Layer* layer = stack_.find(sources_.layers[count - 1 - from_top].id);
            return layer && layer->heights->size() > 0 ? layer : nullptr;
        };
        std::optional<DifferenceScale> scale;
        if (sources_.difference && count >= 2 && with_heights(0) && with_heights(1)) {
            if (!builder_.difference_) builder_.difference_.emplace(builder_.executor_);
            const Layer& upper = *with_heights(0);
            Layer drape{.id = difference_id,
                        .manifest = upper.manifest,
                        .place = upper.place,
                        .imagery = builder_.difference_->build(
                            upper, *with_heights(1), sources_.difference->threshold_m,
                            texture_format(Kind::imagery, builder_.site_, settings_)),
                        .opacity = difference_opacity,
                        .is_drape = true};
            // Its colours lie where the heights do.
            auto place = std::make_shared<LayerPlace>(*upper.place);
            place->bounds[0] = place->bounds[1];
            drape.place = std::move(place);
            stack_.layers.push_back(std::move(drape));
            scale = builder_.difference_->scale();
        } else {
            builder_.difference_.reset();
        }
        for (const std::shared_ptr<const Layer>& drape : sources_.drapes)
            stack_.layers.push_back(*drape);
        return scale;
    }

    void report(Scene& scene) const {
        const geo::LatticePoint focus = stack_.focus;
        for (std::size_t i = 0; i < members_.size(); ++i) {
            const Layer& layer = stack_.layers[i];
            std::vector<TileReport> tiles =
                members_[i].builder->report(settings_, *members_[i].source->tiles, scene);
            if (i > 0 && !layer.place->reaches({focus.u, focus.v, focus.u, focus.v})) continue;
            scene.inspected = {layer.imagery, std::move(tiles), scene.layers[i].origin,
                               layer.place->to_layer(layer.place->nearest(focus))};
        }
        scene.focus = focus;
    }

    std::shared_ptr<const LayerStack> stack() const { return std::make_shared<LayerStack>(stack_); }

    void drop_imagery() {
        for (Layer& layer : stack_.layers) layer.imagery = std::make_shared<TileTree>();
    }

private:
    struct Member {
        const LayerSource* source;
        LayerBuilder* builder;
    };

    /// Leaves out the layers that cannot be seen and, if the budgets do not hold the roots of all
    /// the others, the smallest on screen.
    void choose_members(bool is_outline) {
        std::vector<std::pair<double, Member>> by_size;
        by_size.reserve(members_.size());
        for (const Member& member : members_)
            by_size.emplace_back(apparent_px(member.builder->site(), builder_.site_, view_),
                                 member);
        std::ranges::stable_sort(by_size, std::greater{}, &std::pair<double, Member>::first);
        std::array<Memory, 2> roots;
        for (const auto& [width_px, member] : by_size) {
            bool fits = true;
            for (const Kind kind : {Kind::imagery, Kind::heights}) {
                Memory& memory = roots[static_cast<int>(kind)];
                memory.add(roots_of(*member.source->manifest, kind), member.builder->site(),
                           settings_, *member.source->tiles);
                fits &= memory.fits(kind, builder_.site_, settings_);
            }
            const bool wanted =
                width_px >= 1 && (fits || member.source == by_size[0].second.source);
            if (!wanted) member.builder->clear();
            if (wanted && (member.source->has_picture || (is_outline && member.source->is_awaited)))
                continue;
            std::erase_if(members_, [source = member.source](const Member& other) {
                return other.source == source;
            });
        }
    }

    static Selection roots_of(const dataset::Manifest& manifest, Kind kind) {
        Selection selection;
        if (!manifest.pyramid(kind)) return selection;
        for (const dataset::Root& root : manifest.pyramid(kind)->roots)
            selection.tiles.push_back({.key = root.key, .reduce = 1, .cutoff = 1});
        return selection;
    }

    void find_focus() {
        stack_.focus =
            focus_of(builder_.site_, std::bind_front(&LayerStack::height_m, &stack_), view_);
    }

    SceneBuilder& builder_;
    const camera::View& view_;
    const Settings& settings_;
    const GroundSources& sources_;
    LayerStack stack_;
    std::vector<Member> members_;  ///< One for each of the stack's layers but the drapes.
};

SceneBuilder::SceneBuilder(SharedManifest common, Executor* executor)
    : executor_(executor), common_(std::move(common)), site_(common_) {}

void SceneBuilder::place(SharedManifest common, double exaggeration) {
    if (common == common_ && exaggeration == exaggeration_) return;
    Site site(exaggerated(common, exaggeration));
    // A mesh can morph only into one on the same lattice.
    if (common->grid != common_->grid || site.bounds() != site_.bounds()) mesh_.reset();
    site_ = std::move(site);
    common_ = std::move(common);
    exaggeration_ = exaggeration;
}

GroundSources SceneBuilder::alone(const stream::TileSet& tiles) const {
    // It does not own the tiles, which outlast the call.
    return {common_, {{.manifest = common_, .tiles = {std::shared_ptr<void>(), &tiles}}}};
}

std::shared_ptr<const Mesh> SceneBuilder::outline(const camera::View& view,
                                                  const Settings& settings,
                                                  const GroundSources& sources) {
    place(sources.common, settings.exaggeration);
    Pass pass(*this, view, settings, sources, /*is_outline=*/true);
    pass.build(Kind::heights, mesh_ && settings.view_margin > 0);
    // The layers' demands are estimated one by one, and must fit the budgets together.
    if (!sources.is_single()) pass.select(Kind::imagery, false);
    pass.drop_imagery();
    return std::make_shared<Mesh>(build_mesh(site_, view, outline_tolerance, pass.stack()));
}

std::shared_ptr<const Scene> SceneBuilder::build(const camera::View& view, const Settings& settings,
                                                 const GroundSources& sources, bool follows) {
    place(sources.common, settings.exaggeration);
    const std::shared_ptr<const Mesh> old = follows ? mesh_ : nullptr;
    Pass pass(*this, view, settings, sources, /*is_outline=*/false);
    pass.build(Kind::heights, old != nullptr);
    pass.build(Kind::imagery, old != nullptr);
    const std::optional<DifferenceScale> difference = pass.add_drapes();
    mesh_ = std::make_shared<Mesh>(
        build_mesh(site_, view, next_tolerance(settings, old.get()), pass.stack(), old.get()));

    auto scene = std::make_shared<Scene>(make_scene(site_, view, mesh_, old.get()));
    pass.report(*scene);
    scene->difference = difference;
    scene->lit = settings.lit;
    scene->manifest = common_;
    scene->exaggeration = exaggeration_;
    return scene;
}

}  // namespace overfly::terrain
