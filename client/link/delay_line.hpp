#pragma once

#include <deque>
#include <optional>

#include "client/link/link.hpp"
#include "common/net/loop.hpp"

namespace overfly::link {

/// Holds back received bytes until a slower link would have delivered them.
class DelayLine {
public:
    /// Applies to the bytes that are in the line already, too.
    void shape(const Shaping& shaping, net::Clock::time_point now);
    void push(ByteSpan bytes, net::Clock::time_point now);
    /// All that is due.
    Bytes take(net::Clock::time_point now);
    /// Nothing if the line is empty.
    std::optional<net::Clock::time_point> next_due() const;
    std::size_t held_bytes() const { return held_bytes_; }

private:
    struct Slice {
        net::Clock::time_point received_at;
        Bytes bytes;
    };

    Shaping shaping_;
    std::deque<Slice> slices_;
    std::size_t held_bytes_ = 0;
    net::Clock::time_point free_at_;
};

}  // namespace overfly::link
