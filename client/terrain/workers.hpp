#pragma once

#include <functional>

namespace overfly::terrain {

/// Runs job(0) to job(count - 1) on this thread and on as many more as there are spare cores. The
/// first exception is thrown again when all have stopped.
void run_jobs(int count, const std::function<void(int)>& job);

}  // namespace overfly::terrain
