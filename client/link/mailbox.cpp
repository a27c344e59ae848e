#include "client/link/mailbox.hpp"

#include <utility>

namespace overfly::link {

void Mailbox::put(Event event) {
    {
        const std::lock_guard lock(mutex_);
        if (std::holds_alternative<Opened>(event)) {
            events_.clear();
            ++openings_;
        }
        events_.push_back(std::move(event));
    }
    if (wake_) wake_();
}

std::vector<Event> Mailbox::take() {
    const std::lock_guard lock(mutex_);
    openings_taken_ = openings_;
    return std::exchange(events_, {});
}

int Mailbox::openings_taken() const {
    const std::lock_guard lock(mutex_);
    return openings_taken_;
}

int Mailbox::openings() const {
    const std::lock_guard lock(mutex_);
    return openings_;
}

void Mailbox::describe(bool connected, std::string description) {
    {
        const std::lock_guard lock(mutex_);
        if (connected == status_.connected && description == status_.description) return;
        status_.connected = connected;
        status_.description = std::move(description);
    }
    if (wake_) wake_();
}

void Mailbox::note_cache_failure(const std::string& reason) {
    const std::lock_guard lock(mutex_);
    status_.cache_failure = reason;
}

void Mailbox::note_token_in_the_clear() {
    const std::lock_guard lock(mutex_);
    status_.token_in_the_clear = true;
}

void Mailbox::count_bytes(std::uint64_t count) {
    const std::lock_guard lock(mutex_);
    status_.bytes_received += count;
}

Status Mailbox::status() const {
    const std::lock_guard lock(mutex_);
    return status_;
}

}  // namespace overfly::link
