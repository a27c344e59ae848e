#include "client/queries/query.hpp"

#include <algorithm>
#include <list>

#include "common/base/error.hpp"

namespace overfly::queries {

Query::Query(std::vector<engine::HeightArea> areas, Work work) : work_(std::move(work)) {
    for (engine::HeightArea& area : areas)
        areas_.push_back(std::make_shared<engine::HeightArea>(std::move(area)));
}

void Query::fail(std::string reason) {
    areas_.clear();
    shared_->failure = std::move(reason);
    shared_->stage = Stage::failed;
}

void Query::step(const engine::State& state, Executor& executor, void (*wake)()) {
    if (stage() != Stage::fetching) return;
    int done = 0;
    int found = 0;
    for (const std::shared_ptr<const engine::HeightArea>& area : areas_) {
        const engine::LayerState* layer = state.layer(area->layer);
        if (!layer || !layer->manifest || !layer->manifest->heights)
            return fail("its layer has been closed");
        if (layer->failure) return fail(*layer->failure);
        const auto progress =
            std::ranges::find(layer->heights, area, &engine::HeightProgress::area);
        if (progress == layer->heights.end()) return;
        done += progress->tiles_done;
        found += progress->tiles_found;
    }
    if (found > max_tiles) {
        return fail(fmt::format(
            "it takes more than {} tiles of heights. Take a smaller part, or use overfly-data",
            max_tiles));
    }
    shared_->share = std::max(shared_->share.load(), done / (found + 1.0));
    if (done == found) return start(state, executor, wake);
    if (state.settled) {
        fail(
            "some of the finest heights cannot be had: the server is away, the cache lacks them, "
            "or --max-bytes is spent");
    }
}

void Query::start(const engine::State& state, Executor& executor, void (*wake)()) {
    auto heights = std::make_shared<std::list<ArrivedHeights>>();
    for (const std::shared_ptr<const engine::HeightArea>& area : std::exchange(areas_, {}))
        heights->emplace_back(*state.layer(area->layer), *area);
    shared_->share = 0;
    shared_->stage = Stage::working;
    executor.post([heights, &executor, wake, shared = shared_, work = std::move(work_)] {
        Workspace workspace{{}, &executor, [&](double share) {
                                if (shared->cancelled) throw Error("cancelled");
                                shared->share = shared->share + share;
                                wake();
                            }};
        for (const ArrivedHeights& each : *heights) workspace.fields.push_back(&each.field());
        try {
            if (!shared->cancelled) work(workspace);
            shared->stage = Stage::done;
        } catch (const std::exception& error) {
            shared->failure = error.what();
            shared->stage = Stage::failed;
        }
        wake();
    });
}

std::shared_ptr<Query> Queries::add(std::vector<engine::HeightArea> areas, Query::Work work) {
    auto query = std::make_shared<Query>(std::move(areas), std::move(work));
    running_.push_back(query);
    return query;
}

bool Queries::step(const engine::State& state, Executor& executor, void (*wake)()) {
    double progress = 0;
    const std::size_t ended = std::erase_if(running_, [&](const std::weak_ptr<Query>& weak) {
        const std::shared_ptr<Query> query = weak.lock();
        if (!query) return true;
        query->step(state, executor, wake);
        progress += 1 + static_cast<int>(query->stage()) + query->share();
        return !query->is_running();
    });
    return std::exchange(progress_, progress) != progress || ended > 0;
}

std::vector<std::shared_ptr<const engine::HeightArea>> Queries::areas() const {
    std::vector<std::shared_ptr<const engine::HeightArea>> all;
    for (const std::weak_ptr<Query>& weak : running_) {
        if (const auto query = weak.lock())
            std::ranges::copy(query->areas(), std::back_inserter(all));
    }
    return all;
}

}  // namespace overfly::queries
