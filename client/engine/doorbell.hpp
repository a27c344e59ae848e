#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace overfly::engine {

/// Wakes one sleeping thread. A ring while it is awake is kept for its next wait.
class Doorbell {
public:
    void ring() {
        const std::lock_guard lock(mutex_);
        rung_ = true;
        changed_.notify_one();
    }

    void wait(std::chrono::duration<double> at_most = std::chrono::hours(1)) {
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, at_most, [&] { return rung_; });
        rung_ = false;
    }

private:
    std::mutex mutex_;
    std::condition_variable changed_;
    bool rung_ = false;
};

}  // namespace overfly::engine
