#include "client/link/link.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "common/base/error.hpp"
#include "common/dataset/manifest.hpp"

namespace overfly::link {
namespace {

using protocol::ServerType;
using Cause = Ending::Cause;

/// Deadlines are checked this often.
constexpr std::chrono::milliseconds check_interval(500);
constexpr std::chrono::seconds ping_interval(30);
/// A connection that lasted this long was no failure, even if nothing was asked of it.
constexpr std::chrono::seconds healthy_life(2);
constexpr std::chrono::seconds away_after(2);
constexpr double first_back_off_s = 0.1;
constexpr double longest_back_off_s = 5;
constexpr int max_garbled_openings = 3;
/// Room for the server to say that the budget is too small.
constexpr std::uint64_t least_budget_bytes = 16;

bool within_limits(const std::vector<PartRange>& ranges) {
    std::vector<protocol::Range> wire;
    wire.reserve(ranges.size());
    for (const PartRange& range : ranges) wire.push_back({range.key, range.first, range.count});
    return protocol::within_limits(wire);
}

}  // namespace

std::vector<std::string> Status::warnings() const {
    std::vector<std::string> all;
    if (!cache_failure.empty()) all.push_back("the disk cache is not in use: " + cache_failure);
    if (token_in_the_clear)
        all.emplace_back("the token travels unencrypted. Use overflys:// if the server has TLS");
    return all;
}

std::uint64_t reply_bytes_bound(std::size_t part_count, std::uint64_t part_bytes) {
    return protocol::answer_bytes_bound(part_count, part_bytes);
}

Link::Link(Source source, std::function<void()> wake)
    : source_(std::move(source)), wake_(std::move(wake)) {}

std::vector<Event> Link::poll() {
    if (!std::exchange(started_, true)) start();
    if (connection_) receive();
    if (!failed_) check_deadlines();
    if (reconnect_at_ && *reconnect_at_ <= Clock::now()) connect();
    status_.away = !open_ && trouble_since_ && Clock::now() - *trouble_since_ > away_after;
    if (source_.cache) status_.cache_failure = source_.cache->failure();
    return std::exchange(events_, {});
}

double Link::next_poll_s() const {
    if (!started_ || !events_.empty() || (connection_ && connection_->ending())) return 0;
    if (!connection_ && !reconnect_at_) return HUGE_VAL;
    const Clock::time_point now = Clock::now();
    const auto due = connection_ ? connection_->next_due() : reconnect_at_;
    const Clock::time_point check = now + check_interval;
    return std::chrono::duration<double>(std::clamp(due.value_or(check), now, check) - now).count();
}

std::uint64_t Link::budget_left_bytes() const {
    // Under a cap on its rate, a server writes pieces as short as this.
    constexpr std::uint64_t shortest_piece_bytes = 256;
    const std::uint64_t left = max_bytes() - std::min(bytes_counted(), max_bytes());
    const std::uint64_t pieces = left / shortest_piece_bytes + 2;
    return left - std::min(left, pieces * source_.transport->overhead_bytes());
}

void Link::start() {
    if (source_.cache) known_ = source_.cache->last_opened(/*same_port=*/source_.offline);
    if (!source_.offline) {
        status_.token_in_the_clear = !source_.token.empty() && source_.transport->is_exposed();
        trouble_since_ = Clock::now();
        connect();
    } else if (known_) {
        describe(false, "offline");
        announce(*known_);
    } else {
        const std::string& failure = source_.cache->failure();
        fail(failure.empty() ? "it is not in the cache. Open it once without --offline" : failure);
    }
}

void Link::connect() {
    reconnect_at_.reset();
    const std::uint64_t budget = max_bytes() - std::min(bytes_counted(), max_bytes());
    if (budget < least_budget_bytes) {
        return fail("too few bytes are allowed to open the dataset. Raise --max-bytes");
    }
    protocol::Open open{source_.name, source_.token, std::nullopt, budget};
    if (known_) open.known_generation = known_->generation;
    connection_.emplace(source_.transport->connect(wake_), protocol::write_open(open));
    connection_->shape(shaping_);
    connected_at_ = owed_since_ = sent_at_ = Clock::now();
    answered_count_ = 0;
}

void Link::receive() {
    status_.bytes_received += connection_->receive();
    connection_->deliver([this](const protocol::Frame& frame) { handle(frame); });
    if (connection_->ending()) disconnected(Ending(*connection_->ending()));
}

RequestId Link::request(const std::vector<PartRange>& ranges, bool cache_only) {
    const RequestId id = ++last_id_;
    if (failed_) return id;
    if (!announced_ || !within_limits(ranges)) {
        events_.emplace_back(Dropped{id, true, "the request is past the protocol's limits"});
        return id;
    }
    // A budget is kept by reply_bytes_bound(), which leaves no room for hashes.
    PendingRequest pending(id, ranges, source_.cache.get(), max_bytes() == UINT64_MAX);
    if (!pending.needs_server()) {
        events_.emplace_back(pending.take_reply());
    } else if (source_.offline || cache_only) {
        events_.emplace_back(Dropped{id, true, "it is not in the cache"});
    } else {
        waiting_.push_back(std::move(pending));
        send_waiting();
    }
    return id;
}

void Link::cancel(RequestId id) {
    if (const auto unsent = std::ranges::find(waiting_, id, &PendingRequest::id);
        unsent != waiting_.end()) {
        waiting_.erase(unsent);
        events_.emplace_back(Dropped{id});
        return;
    }
    const auto sent = std::ranges::find(in_flight_, id, &PendingRequest::id);
    if (sent == in_flight_.end() || std::exchange(sent->cancelled, true)) return;
    connection_->send(protocol::write_cancel(answered_count_ + (sent - in_flight_.begin())));
}

void Link::forget(const dataset::TileKey& key) {
    if (source_.cache) source_.cache->forget(key);
}

void Link::shape(const Shaping& shaping) {
    shaping_ = shaping;
    if (connection_) connection_->shape(shaping);
}

void Link::send_waiting() {
    while (open_ && !waiting_.empty() && in_flight_.size() < protocol::max_requests_in_flight) {
        sent_at_ = Clock::now();
        if (in_flight_.empty()) owed_since_ = sent_at_;
        connection_->send(waiting_.front().write_request(known_->generation));
        in_flight_.push_back(std::move(waiting_.front()));
        waiting_.pop_front();
    }
}

void Link::handle(const protocol::Frame& frame) {
    const auto type = static_cast<ServerType>(frame.type);
    if (type == ServerType::error) {
        handle_error(protocol::read_error(frame.body));
    } else if (type == ServerType::opened && !open_) {
        handle_opened(protocol::read_opened(frame.body));
    } else if ((type == ServerType::reply || type == ServerType::dropped) && !in_flight_.empty()) {
        handle_answer(frame);
    } else {
        throw Error("a message of type {} is out of place", frame.type);
    }
    send_waiting();
}

void Link::handle_opened(protocol::Opened opened) {
    const bool same = known_ && known_->generation == opened.generation;
    if (same && opened.manifest.empty()) opened.manifest = known_->manifest;
    if (bytes_counted() > source_.max_bytes) {
        return connection_->end({Cause::lasting, "opening took too many bytes. Raise --max-bytes"});
    }
    try {
        dataset::read_manifest(opened.manifest);
    } catch (const Error& error) {
        return connection_->end({Cause::lasting, error.what()});
    }
    open_ = true;
    describe(true, "connected");
    if (!same || !announced_) announce(std::move(opened));
    if (waiting_.empty()) trouble_since_.reset();
}

void Link::announce(protocol::Opened opened) {
    waiting_.clear();
    events_.clear();
    announced_ = true;
    source_.name = opened.name;
    known_ = std::move(opened);
    if (source_.cache) source_.cache->use(*known_);
    events_.emplace_back(Opened{protocol::printable(known_->name), known_->manifest});
}

void Link::handle_answer(const protocol::Frame& frame) {
    PendingRequest& pending = in_flight_.front();
    if (static_cast<ServerType>(frame.type) == ServerType::reply) {
        pending.accept(frame.body);
        events_.emplace_back(pending.take_reply());
    } else if (const auto reason = protocol::read_dropped(frame.body);
               reason != protocol::DropReason::cancelled) {
        events_.emplace_back(Dropped{pending.id(), true, protocol::describe(reason)});
    } else if (pending.cancelled) {
        events_.emplace_back(Dropped{pending.id()});
    } else {
        throw Error("the server dropped a request that was not cancelled");
    }
    in_flight_.pop_front();
    ++answered_count_;
    trouble_since_.reset();
    fruitless_connections_ = 0;
}

void Link::handle_error(const protocol::Refusal& refusal) {
    using protocol::ErrorCode;
    Ending ending = ending_for(refusal);
    // A dataset that we have seen may be back in a moment, as when it is deleted and copied anew.
    if (announced_ && refusal.code == ErrorCode::not_found) ending.cause = Cause::passing;
    // Our messages are well formed, so the one that it refused was damaged on its way.
    if (refusal.code == ErrorCode::malformed) ending.cause = Cause::garbled;
    connection_->end(ending);
}

void Link::disconnected(const Ending& ending) {
    if (open_ && Clock::now() - connected_at_ > healthy_life) fruitless_connections_ = 0;
    if (!trouble_since_) {
        trouble_since_ =
            in_flight_.empty() ? Clock::now() : std::max(owed_since_, connection_->heard_at());
    }
    requeue_unanswered(/*keep_partial=*/ending.cause != Cause::garbled);
    connection_.reset();
    open_ = false;
    last_trouble_ = ending.reason;

    if (ending.cause == Cause::lasting) return fail(ending.reason);
    if (ending.cause == Cause::garbled && !announced_ &&
        ++garbled_connections_ == max_garbled_openings) {
        return fail(fmt::format("it does not answer as an Overfly server does ({}). Check the port",
                                ending.reason));
    }
    schedule_reconnection(ending.reason);
}

void Link::requeue_unanswered(bool keep_partial) {
    if (in_flight_.empty()) return;
    const auto partial = connection_->partial_frame();
    if (!keep_partial) {
        in_flight_.front().discard_partial();
    } else if (partial && static_cast<ServerType>(partial->type) == ServerType::reply) {
        in_flight_.front().keep_partial(partial->body);
    }
    for (; !in_flight_.empty(); in_flight_.pop_back()) {
        if (in_flight_.back().cancelled) {
            events_.emplace_back(Dropped{in_flight_.back().id()});
        } else {
            waiting_.push_front(std::move(in_flight_.back()));
        }
    }
}

void Link::schedule_reconnection(const std::string& reason) {
    // The jitter keeps the viewers of a restarted server from all coming back at once.
    std::random_device jitter;
    const int failures = fruitless_connections_++;
    const double full_s = std::min(std::ldexp(first_back_off_s, failures - 1), longest_back_off_s);
    const double wait_s =
        failures == 0 ? 0 : full_s * std::uniform_real_distribution(0.7, 1.0)(jitter);
    describe(false, wait_s < 1 ? fmt::format("reconnecting: {}", reason)
                               : fmt::format("reconnecting in {:.0f} s: {}", wait_s, reason));
    reconnect_at_ = Clock::now() + seconds(wait_s);
}

void Link::check_deadlines() {
    const Clock::time_point now = Clock::now();
    if (source_.give_up_after.count() > 0 && !open_ && trouble_since_ &&
        now - *trouble_since_ >= source_.give_up_after) {
        return fail(
            fmt::format("gave up after {} s: {}. Check that the server is running{}",
                        source_.give_up_after.count(), last_trouble_,
                        source_.cache && known_ ? ", or fly from the cache with --offline" : ""));
    }
    if (!connection_) return;
    const bool owed = !open_ || !in_flight_.empty();
    if (owed && now - std::max(owed_since_, connection_->heard_at()) > source_.silence_limit) {
        connection_->end({Cause::passing, "the server does not answer"});
    } else if (open_ && now - sent_at_ > ping_interval) {
        connection_->send(protocol::write_ping());
        sent_at_ = now;
    }
}

void Link::describe(bool connected, std::string description) {
    status_.connected = connected;
    status_.description = std::move(description);
}

void Link::fail(const std::string& reason) {
    failed_ = true;
    connection_.reset();
    reconnect_at_.reset();
    describe(false, reason);
    events_.emplace_back(Failed{fmt::format("{}: {}", source_.label, reason)});
}

}  // namespace overfly::link
