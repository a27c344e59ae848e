#include "client/terrain/workers.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <vector>

namespace overfly::terrain {

void run_jobs(int count, const std::function<void(int)>& job) {
    std::atomic<int> next = 0;
    const auto work = [&] {
        for (int index = next++; index < count; index = next++) job(index);
    };
    // One core is left to the render thread, unless that would leave a single worker.
    const int cores = static_cast<int>(std::thread::hardware_concurrency());
    const int threads = std::min(count, cores > 2 ? cores - 1 : cores);
    std::vector<std::future<void>> others;
    for (int i = 1; i < threads; ++i) others.push_back(std::async(std::launch::async, work));
    work();
    for (std::future<void>& other : others) other.get();
}

}  // namespace overfly::terrain
