#pragma once

// Stands in for oneTBB's header under ThreadSanitizer, which cannot see how the uninstrumented
// library orders its tasks. On plain threads, every race that it reports in a body is real.

#include <atomic>
#include <future>
#include <vector>

#include <tbb/partitioner.h>
#include <tbb/task_arena.h>

namespace tbb {

inline thread_local bool in_parallel_for = false;

template <typename Index, typename Body>
void parallel_for(Index first, Index last, const Body& body, const simple_partitioner& = {}) {
    std::atomic<Index> next = first;
    const auto work = [&] {
        // Relaxed, since TBB promises no order between two bodies either.
        for (Index i; (i = next.fetch_add(1, std::memory_order_relaxed)) < last;) body(i);
    };
    if (in_parallel_for) return work();
    std::vector<std::future<void>> threads(this_task_arena::max_concurrency());
    for (std::future<void>& thread : threads) {
        thread = std::async(std::launch::async, [&] {
            in_parallel_for = true;
            work();
        });
    }
    for (std::future<void>& thread : threads) thread.get();
}

}  // namespace tbb
