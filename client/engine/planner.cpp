#include "client/engine/planner.hpp"

#include <algorithm>

#include "common/base/clock.hpp"

namespace overfly::engine {
namespace {

/// Working out a view's demand takes a few milliseconds, so it is not redone for every reply.
constexpr double planning_interval_s = 0.03;
/// While the link is full, room opens as a long reply comes in, with no event to say so.
constexpr double pacing_interval_s = 0.005;
/// The compressed tiles take one part in this many of the RAM budget.
constexpr std::size_t store_share = 8;

}  // namespace

Outline::Basis Outline::Basis::of(const Goal& goal, const State& state,
                                  const std::optional<camera::View>& view) {
    Basis basis{goal.sources_of(state, Pane::main), state.heights_revision, view, goal.settings};
    for (terrain::LayerSource& layer : basis.sources.layers) {
        layer.tiles = nullptr;
        if (basis.sources.is_single()) layer.has_picture = layer.is_awaited = true;
    }
    return basis;
}

double Planner::step(const Inputs& inputs, const link::Shaping& shaping) {
    const auto describe = [&] {
        layers_.describe(inputs.goal ? inputs.goal->stacking : inputs.stacking, inputs.is_patient,
                         state_);
    };
    const double poll_s = layers_.poll(shaping);
    describe();
    state_.settled = false;
    state_.view_complete &= planned_.goal == inputs.goal;
    if (!state_.manifest) return poll_s;
    const bool wants_sites = inputs.lists_sites || (inputs.goal && !inputs.goal->view);
    layers_.find(state_.front_layer().choice.id)
        ->follow_sites(wants_sites && (!layers_.in_lockstep() || layers_.idle()));
    describe();
    const double plan_s = plan(inputs);
    describe();
    double sleep_s = std::min(poll_s, plan_s);
    // A request that the cache has answered waits in its link.
    for (LayerStream& stream : layers_.streams()) {
        if (stream.download()) sleep_s = std::min(sleep_s, stream.link().next_poll_s());
    }
    return sleep_s;
}

bool Planner::fits_layers(const Outline& outline) const {
    const auto is_current = [&](const terrain::LayerSource& source) {
        const LayerState* layer = state_.layer(source.id);
        return layer && layer->manifest == source.manifest;
    };
    return outline.basis.sources.common == state_.manifest &&
           std::ranges::all_of(outline.basis.sources.layers, is_current);
}

double Planner::plan(const Inputs& inputs) {
    if (!inputs.goal || !fits_layers(inputs.outline)) return HUGE_VAL;
    const Goal& goal = *inputs.goal;
    // A window makes do with the cache, where a screenshot or a film waits for the server.
    for (LayerStream& stream : layers_.streams()) {
        if (Download* download = stream.download())
            download->use_cache_only(goal.scenes == Scenes::continuously &&
                                     stream.link().status().away);
    }
    const std::optional<camera::View> view = goal.view_of(state_);
    if (!view) return HUGE_VAL;

    const Outline::Basis basis = Outline::Basis::of(goal, state_, view);
    const bool outline_current = inputs.outline.basis == basis;
    // A moving view is always ahead of its outline, and must not stop the download for that.
    const bool outline_usable = goal.scenes == Scenes::continuously
                                    ? inputs.outline.basis.same_heights(basis)
                                    : outline_current;
    const bool lockstep = layers_.in_lockstep();
    if (lockstep && !(outline_usable && layers_.idle())) return HUGE_VAL;

    const auto is_stale = [&] {
        return has_arrivals() || planned_ != inputs || state_.view != view;
    };
    // Arrivals do not hold back a new goal, so that a jump takes effect at once.
    const double due_s = (planned_.goal != inputs.goal ? goal_planned_at_s_ : planned_at_s_) +
                         planning_interval_s - now_s();
    const bool starved = has_arrivals() && !layers_.has_more();
    if (is_stale() && (due_s <= 0 || starved || lockstep)) {
        bool moved = false;
        for (LayerStream& stream : layers_.streams())
            moved |= stream.refine_first_site(*inputs.outline.mesh->layers);
        if (moved && !goal.view) return 0;
        update_demand(inputs, *view);
    }
    const bool paused = state_.link.bytes_received >= goal.pause_at_bytes;
    for (LayerStream& stream : layers_.streams()) {
        if (!paused && stream.download() && !stream.demand().needs.empty() &&
            (!lockstep || layers_.idle())) {
            stream.download()->fetch_calibration(goal.balance_settings.wants_surfaces);
        }
    }
    // With nothing to show meanwhile, it is better to wait for the new heights than to guess.
    const bool awaits_outline = goal.scenes == Scenes::once_settled && !outline_current;
    if (!paused && !awaits_outline) layers_.top_up(goal.schedule);

    const bool fresh = !is_stale();
    const bool has_all = std::ranges::all_of(state_.layers, [&](const LayerState& layer) {
        return !layer.choice.shown || layers_.find(layer.choice.id)->state().view_complete;
    });
    state_.view_complete = fresh && outline_current && !paused && has_all;
    state_.settled = fresh && outline_current && layers_.idle();
    if (layers_.has_more() && !lockstep && !paused && !awaits_outline) return pacing_interval_s;
    return fresh ? HUGE_VAL : std::max(due_s, 0.0);
}

bool Planner::has_arrivals() {
    return std::ranges::any_of(layers_.streams(), &LayerStream::has_arrivals);
}

void Planner::update_demand(const Inputs& inputs, const camera::View& view) {
    const Goal& goal = *inputs.goal;
    const terrain::Mesh& outline = *inputs.outline.mesh;
    const terrain::LayerStack& stack = *outline.layers;
    const std::pair wanted(state_.manifest, goal.settings.exaggeration);
    if (std::exchange(placed_, wanted) != wanted)
        site_.emplace(terrain::exaggerated(wanted.first, wanted.second));
    if (state_.view != view || planned_.outline.mesh != inputs.outline.mesh ||
        planned_.goal->stacking != goal.stacking) {
        const auto top = state_.top_two();
        const bool compares = goal.stacking.comparison != Comparison::none && top.size() == 2 &&
                              stack.find(top[0]->choice.id);
        samples_ = terrain::share_samples(*site_, view, stack,
                                          terrain::sample_visible_ground(*site_, view, outline),
                                          compares ? 1 : 0);
    }
    // A layer out of view keeps a quarter as much as one in view.
    const std::size_t shares = 3 * stack.layers.size() + layers_.streams().size();
    const std::size_t share_bytes = goal.settings.ram_budget_bytes / store_share / shares;
    for (LayerStream& stream : layers_.streams()) {
        const terrain::Layer* layer = stack.find(stream.id());
        stream.update_demand(goal, view, stack,
                             layer ? &samples_[layer - stack.layers.data()] : nullptr,
                             (layer ? 4 : 1) * share_bytes);
    }

    if (planned_.goal != inputs.goal) goal_planned_at_s_ = now_s();
    state_.view = view;
    planned_ = inputs;
    planned_at_s_ = now_s();
}

}  // namespace overfly::engine
