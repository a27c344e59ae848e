#include "client/queries/measurement.hpp"

#include "client/queries/questions.hpp"
#include "common/base/error.hpp"

namespace overfly::queries {

using Kind = Marking::Kind;

bool Measurement::is_drawn() const {
    const std::size_t least = marking.kind == Kind::area       ? 3
                              : marking.kind == Kind::viewshed ? 1
                                                               : 2;
    return marking.rings[0].size() >= least;
}

void Measurement::step(const engine::State& state, Queries& queries, bool waits) try {
    Basis basis{marking, state.manifest};
    basis.marking.name.clear();
    for (const engine::LayerState& layer : state.layers) {
        if (layer.is_drawn() && layer.manifest->heights)
            basis.layers.emplace_back(layer.choice.id, layer.manifest, layer.choice.offset_m);
    }
    if (basis != basis_) {
        *this = Measurement(std::move(marking));
        basis_ = std::move(basis);
    }
    if (const Findings* so_far = answer_.get()) return go_on(state, queries, *so_far);
    if (query() && query()->stage() == Query::Stage::failed) throw Error("{}", query()->failure());
    if (waits || !is_drawn() || std::exchange(has_started_, true)) return;
    go_on(state, queries, {});
} catch (const Error& error) {
    failure_ = error.what();
    answer_.reset();
}

void Measurement::go_on(const engine::State& state, Queries& queries, Findings so_far) {
    answer_.reset();
    const geo::World world(state.manifest->grid.pipeline.empty());
    std::vector<const engine::LayerState*> all;
    all.reserve(basis_.layers.size());
    for (const auto& [id, manifest, offset_m] : basis_.layers) all.push_back(state.layer(id));
    const bool has_profile = marking.kind == Kind::line || marking.kind == Kind::sight;
    if (has_profile && !so_far.profile) so_far.profile = blank_profile(marking, world, all);

    // An area goes on to the next layer only if all of it is void.
    const bool is_answered = so_far.volume ? so_far.volume->void_share() < 1 ||
                                                 marking.base == Marking::Base::layer_below
                                           : so_far.drape != nullptr;
    std::optional<Question> question;
    if (marking.kind == Kind::viewshed && !is_answered)
        question = viewshed_question(marking, all, state.manifest);
    while (!question && !is_answered && next_layer_ < all.size()) {
        const Layers rest = Layers(all).subspan(next_layer_++);
        question = has_profile ? profile_question(so_far, *rest.front())
                               : area_question(marking, rest, state.manifest);
    }
    if (question)
        return answer_.ask(queries, std::move(question->areas), std::move(question->work));
    if (marking.kind == Kind::area && !so_far.volume) throw Error("no layer has heights there");
    if (marking.kind == Kind::sight) so_far.sight = sight_along(*so_far.profile, marking, world);
    findings_ = std::move(so_far);
}

}  // namespace overfly::queries
