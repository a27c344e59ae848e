#include "server/core/gate.hpp"

namespace overfly::server {

Gate::Pass Gate::enter(const std::string& address) {
    {
        const std::lock_guard lock(mutex_);
        if (count_ >= in_all_) return nullptr;
        std::size_t& from_there = by_address_[address];
        if (per_address_ > 0 && from_there >= per_address_) return nullptr;
        ++from_there;
        ++count_;
    }
    return {this, [address](Gate* gate) { gate->leave(address); }};
}

std::size_t Gate::count() const {
    const std::lock_guard lock(mutex_);
    return count_;
}

void Gate::leave(const std::string& address) {
    const std::lock_guard lock(mutex_);
    --count_;
    if (--by_address_[address] == 0) by_address_.erase(address);
}

}  // namespace overfly::server
