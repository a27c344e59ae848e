#pragma once

#include <atomic>
#include <functional>
#include <span>

#include "client/queries/arrived_heights.hpp"
#include "common/base/executor.hpp"

namespace overfly::queries {

/// What a query's work is handed, on one of the executor's threads.
struct Workspace {
    /// One for each of the query's areas.
    std::vector<const analysis::HeightField*> fields;
    Executor* executor = nullptr;
    /// Hears each finished share of the work. It throws once the answer is no longer wanted.
    std::function<void(double share)> advance;
};

/// A question whose answer needs stored heights: they are fetched, and then its work runs.
/// Destroying it cancels it.
class Query {
public:
    /// More tiles than this, of 262,144 samples each, are not held in memory for one query.
    static constexpr int max_tiles = 2048;

    enum class Stage { fetching, working, done, failed };
    /// It may throw Error.
    using Work = std::function<void(const Workspace&)>;

    /// Each area's layer must have heights.
    Query(std::vector<engine::HeightArea> areas, Work work);
    Query(const Query&) = delete;
    Query& operator=(const Query&) = delete;
    ~Query() { shared_->cancelled = true; }

    Stage stage() const { return shared_->stage; }
    bool is_running() const { return stage() == Stage::fetching || stage() == Stage::working; }
    /// Of the present stage.
    double share() const { return shared_->share; }
    /// Once it has failed.
    const std::string& failure() const { return shared_->failure; }

    /// What the engine must fetch for it now.
    std::span<const std::shared_ptr<const engine::HeightArea>> areas() const { return areas_; }
    /// Starts the work once all has arrived. `wake` is called, on any thread, as that goes on.
    void step(const engine::State& state, Executor& executor, void (*wake)());

private:
    struct Shared {
        std::atomic<Stage> stage = Stage::fetching;
        std::atomic<double> share = 0;
        std::atomic<bool> cancelled = false;
        std::string failure;
    };

    void fail(std::string reason);
    void start(const engine::State& state, Executor& executor, void (*wake)());

    std::vector<std::shared_ptr<const engine::HeightArea>> areas_;
    Work work_;
    std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
};

/// The queries that are running. It keeps none of them alive.
class Queries {
public:
    std::shared_ptr<Query> add(std::vector<engine::HeightArea> areas, Query::Work work);
    /// As Query::step(). Returns whether any has come further since the last call.
    bool step(const engine::State& state, Executor& executor, void (*wake)());
    /// Whether none is left that step() has not seen to its end.
    bool empty() const { return running_.empty(); }
    /// For the engine's goal.
    std::vector<std::shared_ptr<const engine::HeightArea>> areas() const;

private:
    std::vector<std::weak_ptr<Query>> running_;
    double progress_ = 0;
};

/// A query with its result.
template <typename Result>
class Answer {
public:
    void ask(Queries& queries, std::vector<engine::HeightArea> areas,
             std::function<Result(const Workspace&)> work) {
        result_ = std::make_shared<std::optional<Result>>();
        query_ = queries.add(std::move(areas),
                             [result = result_, work = std::move(work)](
                                 const Workspace& workspace) { result->emplace(work(workspace)); });
    }
    void reset() { *this = {}; }

    /// Null if nothing has been asked.
    const Query* query() const { return query_.get(); }
    /// Null until it is done.
    const Result* get() const {
        return query_ && query_->stage() == Query::Stage::done ? &**result_ : nullptr;
    }

private:
    std::shared_ptr<Query> query_;
    std::shared_ptr<std::optional<Result>> result_;
};

}  // namespace overfly::queries
