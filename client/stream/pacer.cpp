#include "client/stream/pacer.hpp"

#include <algorithm>

namespace overfly::stream {
namespace {

/// The window, in round trips. What is above 1 finds spare capacity, and rides out jitter.
constexpr double window_gain = 1.3;
/// The same while each round trip still finds the link this much faster than the one before.
constexpr double growing_window_gain = 2;
constexpr double growth = 1.15;
/// The time that the viewer itself may take to react to a reply.
constexpr double reaction_s = 0.015;
constexpr double least_window_bytes = 2000;
constexpr double least_request_bytes = 500;
constexpr double first_window_bytes = 12'000;
/// Until this much has come, replies say more about what was asked for than about the link.
constexpr std::uint64_t startup_bytes = 24'000;
constexpr std::size_t least_samples = 8;
constexpr double sample_life_round_trips = 8;
constexpr std::size_t max_flights = 32;

}  // namespace

void Pacer::sent(link::RequestId id, std::uint64_t bytes, double now_s) {
    const bool alone = flights_.empty();
    if (alone) last_delivery_s_ = now_s;
    flights_[id] = {bytes, now_s, delivered_, last_delivery_s_, alone};
}

void Pacer::delivered(link::RequestId id, std::uint64_t bytes, double now_s) {
    const auto entry = flights_.find(id);
    if (entry == flights_.end()) return;
    const Flight flight = entry->second;
    flights_.erase(entry);
    delivered_ += bytes;
    last_delivery_s_ = now_s;

    rates_.push_back({now_s, static_cast<double>(delivered_ - flight.delivered_before) /
                                 std::max(now_s - flight.counted_from_s, 1e-5)});
    const double life_s = std::max(sample_life_round_trips * round_trip_s_, 0.2);
    while (rates_.size() > least_samples && rates_.front().at_s < now_s - life_s)
        rates_.pop_front();

    const double elapsed_s = now_s - flight.sent_s;
    if (round_trip_s_ == 0 || elapsed_s < round_trip_s_) {
        round_trip_s_ = elapsed_s;
    } else if (flight.alone) {
        // Only a request that queued behind nothing can show that the way has grown longer.
        round_trip_s_ =
            std::max(round_trip_s_, elapsed_s - static_cast<double>(bytes) / bytes_per_s());
    }
}

double Pacer::best_rate_before(double time_s) const {
    double best = 0;
    for (const RateSample& sample : rates_) {
        if (sample.at_s < time_s) best = std::max(best, sample.bytes_per_s);
    }
    return best;
}

std::uint64_t Pacer::room_bytes(double now_s) const {
    if (flights_.size() >= max_flights) return 0;
    const double rate = bytes_per_s();
    const bool growing = rate > growth * best_rate_before(last_delivery_s_ - 1.5 * round_trip_s_);
    const double window = std::max(
        rate * ((growing ? growing_window_gain : window_gain) * round_trip_s_ + reaction_s),
        delivered_ < startup_bytes ? first_window_bytes : least_window_bytes);
    double in_flight = 0;
    for (const auto& [id, flight] : flights_) in_flight += static_cast<double>(flight.bytes);
    if (!flights_.empty()) {
        // Part of the first reply is here already, which matters when one chunk outgrows the
        // window.
        const Flight& first = flights_.begin()->second;
        const double flowing_s = now_s - std::max(last_delivery_s_, first.sent_s + round_trip_s_);
        in_flight -= std::clamp(rate * flowing_s, 0.0, static_cast<double>(first.bytes));
    }
    // Requests of a fifth of the window keep the flow even, and their framing small.
    return in_flight > 0.85 * window
               ? 0
               : static_cast<std::uint64_t>(std::max(window / 5, least_request_bytes));
}

}  // namespace overfly::stream
