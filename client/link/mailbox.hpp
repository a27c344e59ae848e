#pragma once

#include <functional>
#include <mutex>
#include <vector>

#include "client/link/link.hpp"

namespace overfly::link {

/// What the link's thread leaves for the viewer's. Thread-safe.
class Mailbox {
public:
    explicit Mailbox(std::function<void()> wake) : wake_(std::move(wake)) {}

    /// An Opened voids the events that are still waiting.
    void put(Event event);
    std::vector<Event> take();
    /// How many Opened there had been at the last take(). A request belongs to that one.
    int openings_taken() const;
    int openings() const;

    void describe(bool connected, std::string description);
    void note_cache_failure(const std::string& reason);
    void note_token_in_the_clear();
    void count_bytes(std::uint64_t count);
    Status status() const;

private:
    std::function<void()> wake_;
    mutable std::mutex mutex_;
    std::vector<Event> events_;
    int openings_ = 0;
    int openings_taken_ = 0;
    Status status_{.description = "connecting"};
};

}  // namespace overfly::link
