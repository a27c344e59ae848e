#include "client/link/courier.hpp"

#include <algorithm>
#include <cmath>

#include "common/base/error.hpp"

namespace overfly::link {
namespace {

using net::Clock;
using protocol::ServerType;
using Cause = Ending::Cause;

constexpr std::chrono::milliseconds tick_interval(500);
constexpr std::chrono::seconds ping_interval(30);
/// A connection that lasted this long was no failure, even if nothing was asked of it.
constexpr std::chrono::seconds healthy_life(2);
constexpr double first_back_off_s = 0.1;
constexpr double longest_back_off_s = 5;
constexpr int garbled_openings_borne = 3;
/// Room for the server to say that the budget is too small.
constexpr std::uint64_t least_budget_bytes = 16;

}  // namespace

Courier::Courier(net::Loop& loop, Route route, std::string label, Options options, Mailbox& mailbox)
    : loop_(loop),
      route_(std::move(route)),
      label_(std::move(label)),
      options_(std::move(options)),
      mailbox_(mailbox),
      ticker_(loop, [this] { tick(); }),
      reconnection_(loop, [this] { connect(); }) {}

void Courier::start() {
    if (options_.use_cache) {
        const std::filesystem::path& folder = options_.cache_folder;
        cache_.emplace(folder.empty() ? default_cache_folder() : folder, options_.cache_limit_bytes,
                       route_.address);
        known_ = cache_->last_opened(/*same_port=*/options_.offline);
        mailbox_.note_cache_failure(cache_->trouble());
    }
    if (options_.offline) return start_offline();
    if (!route_.token.empty() && !route_.tls && !route_.address.endpoint.is_loopback()) {
        mailbox_.note_token_in_the_clear();
    }
    trouble_since_ = Clock::now();
    connect();
    tick();
}

void Courier::start_offline() {
    if (!known_) {
        return fail(cache_->trouble().empty()
                        ? "it is not in the cache. Open it once without --offline"
                        : cache_->trouble());
    }
    mailbox_.describe(false, "offline");
    announce(*known_);
}

void Courier::connect() {
    const std::uint64_t spent = std::min(mailbox_.status().bytes_received, options_.max_bytes);
    const std::uint64_t budget = options_.max_bytes - spent;
    if (budget < least_budget_bytes) {
        return fail("too few bytes are allowed to open the dataset. Raise --max-bytes");
    }
    channel_.emplace(loop_, route_, shaping_,
                     Channel::Handlers{[this](std::uint64_t count) { mailbox_.count_bytes(count); },
                                       [this](const protocol::Frame& frame) { handle(frame); },
                                       [this](const Ending& ending) { disconnected(ending); }});
    protocol::Open open{route_.address.name, route_.token, std::nullopt, budget};
    if (known_) open.known_generation = known_->generation;
    channel_->send(protocol::write_open(open));
    connected_at_ = owed_since_ = sent_at_ = Clock::now();
    answered_count_ = 0;
}

void Courier::request(RequestId id, const std::vector<PartRange>& ranges) {
    if (failed_) return;
    // A budget is kept by reply_bytes_bound(), which leaves no room for hashes.
    const bool ask_hashes = options_.max_bytes == UINT64_MAX;
    Errand errand(id, ranges, cache_ ? &*cache_ : nullptr, ask_hashes);
    if (!errand.needs_server()) return mailbox_.put(errand.take_reply());
    if (options_.offline) return mailbox_.put(Dropped{id, true, "it is not in the cache"});
    waiting_.push_back(std::move(errand));
    send_waiting();
}

void Courier::cancel(RequestId id) {
    if (const auto unsent = std::ranges::find(waiting_, id, &Errand::id);
        unsent != waiting_.end()) {
        waiting_.erase(unsent);
        return mailbox_.put(Dropped{id});
    }
    const auto sent = std::ranges::find(in_flight_, id, &Errand::id);
    if (sent == in_flight_.end() || std::exchange(sent->cancelled, true)) return;
    channel_->send(protocol::write_cancel(answered_count_ + (sent - in_flight_.begin())));
}

void Courier::forget(const dataset::TileKey& key) {
    if (cache_) cache_->forget(key);
}

void Courier::shape(const Shaping& shaping) {
    shaping_ = shaping;
    if (channel_) channel_->shape(shaping);
}

void Courier::send_waiting() {
    while (open_ && !waiting_.empty() && in_flight_.size() < protocol::max_requests_in_flight) {
        sent_at_ = Clock::now();
        if (in_flight_.empty()) owed_since_ = sent_at_;
        channel_->send(waiting_.front().write_request(known_->generation));
        in_flight_.push_back(std::move(waiting_.front()));
        waiting_.pop_front();
    }
}

void Courier::handle(const protocol::Frame& frame) {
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

void Courier::handle_opened(protocol::Opened opened) {
    const bool same = known_ && known_->generation == opened.generation;
    if (same && opened.manifest.empty()) opened.manifest = known_->manifest;
    if (mailbox_.status().bytes_received > options_.max_bytes) {
        return channel_->end({Cause::lasting, "opening took too many bytes. Raise --max-bytes"});
    }
    try {
        dataset::read_manifest(opened.manifest);
    } catch (const Error& error) {
        return channel_->end({Cause::lasting, error.what()});
    }
    open_ = true;
    mailbox_.describe(true, "connected");
    if (!same || mailbox_.openings() == 0) announce(std::move(opened));
    if (waiting_.empty()) trouble_since_.reset();
}

void Courier::announce(protocol::Opened opened) {
    waiting_.clear();
    route_.address.name = opened.name;
    known_ = std::move(opened);
    if (cache_) cache_->use(*known_);
    mailbox_.put(Opened{protocol::printable(known_->name), known_->manifest});
}

void Courier::handle_answer(const protocol::Frame& frame) {
    Errand& errand = in_flight_.front();
    if (static_cast<ServerType>(frame.type) == ServerType::reply) {
        errand.accept(frame.body);
        if (cache_) mailbox_.note_cache_failure(cache_->trouble());
        mailbox_.put(errand.take_reply());
    } else if (const auto reason = protocol::read_dropped(frame.body);
               reason != protocol::DropReason::cancelled) {
        mailbox_.put(Dropped{errand.id(), true, protocol::describe(reason)});
    } else if (errand.cancelled) {
        mailbox_.put(Dropped{errand.id()});
    } else {
        throw Error("the server dropped a request that was not cancelled");
    }
    in_flight_.pop_front();
    ++answered_count_;
    trouble_since_.reset();
    fruitless_connections_ = 0;
}

void Courier::handle_error(const protocol::Refusal& refusal) {
    using protocol::ErrorCode;
    Ending ending = ending_for(refusal);
    // A dataset that we have seen may be back in a moment, as when it is deleted and copied anew.
    const bool seen = mailbox_.openings() > 0;
    if (seen && refusal.code == ErrorCode::not_found) ending.cause = Cause::passing;
    // Our messages are sound, so this one was damaged on its way.
    if (refusal.code == ErrorCode::malformed) ending.cause = Cause::garbled;
    channel_->end(ending);
}

void Courier::disconnected(const Ending& ending) {
    if (open_ && Clock::now() - connected_at_ > healthy_life) fruitless_connections_ = 0;
    if (!trouble_since_) {
        trouble_since_ =
            in_flight_.empty() ? Clock::now() : std::max(owed_since_, channel_->heard_at());
    }
    recall_errands(/*keep_partial=*/ending.cause != Cause::garbled);
    channel_.reset();
    open_ = false;
    last_trouble_ = ending.reason;

    if (ending.cause == Cause::lasting) return fail(ending.reason);
    if (ending.cause == Cause::garbled && mailbox_.openings() == 0 &&
        ++garbled_connections_ == garbled_openings_borne) {
        return fail(fmt::format("it does not answer as an Overfly server does ({}). Check the port",
                                ending.reason));
    }
    if (!out_of_patience()) return schedule_reconnection(ending.reason);
    tick();
}

void Courier::recall_errands(bool keep_partial) {
    if (in_flight_.empty()) return;
    const auto partial = channel_->partial_frame();
    if (!keep_partial) {
        in_flight_.front().discard_partial();
    } else if (partial && static_cast<ServerType>(partial->type) == ServerType::reply) {
        in_flight_.front().keep_partial(partial->body);
    }
    for (; !in_flight_.empty(); in_flight_.pop_back()) {
        if (in_flight_.back().cancelled) {
            mailbox_.put(Dropped{in_flight_.back().id()});
        } else {
            waiting_.push_front(std::move(in_flight_.back()));
        }
    }
}

void Courier::schedule_reconnection(const std::string& reason) {
    // The jitter keeps the viewers of a restarted server from all coming back at once.
    const int failures = fruitless_connections_++;
    const double full_s = std::min(std::ldexp(first_back_off_s, failures - 1), longest_back_off_s);
    const double wait_s =
        failures == 0 ? 0 : full_s * std::uniform_real_distribution(0.7, 1.0)(jitter_);
    mailbox_.describe(false, wait_s < 1
                                 ? fmt::format("reconnecting: {}", reason)
                                 : fmt::format("reconnecting in {:.0f} s: {}", wait_s, reason));
    reconnection_.set(Clock::now() + net::seconds(wait_s));
}

bool Courier::out_of_patience() const {
    return options_.give_up_after.count() > 0 && !open_ && trouble_since_ &&
           Clock::now() - *trouble_since_ >= options_.give_up_after;
}

void Courier::tick() {
    if (failed_) return;
    if (out_of_patience()) {
        return fail(fmt::format("gave up after {} s: {}. Check that the server is running{}",
                                options_.give_up_after.count(), last_trouble_,
                                cache_ && known_ ? ", or fly from the cache with --offline" : ""));
    }
    const Clock::time_point now = Clock::now();
    ticker_.set(now + tick_interval);
    if (!channel_) return;
    const bool owed = !open_ || !in_flight_.empty();
    if (owed && now - std::max(owed_since_, channel_->heard_at()) > options_.silence_limit) {
        channel_->end({Cause::passing, "the server does not answer"});
    } else if (open_ && now - sent_at_ > ping_interval) {
        channel_->send(protocol::write_ping());
        sent_at_ = now;
    }
}

void Courier::fail(const std::string& reason) {
    failed_ = true;
    channel_.reset();
    reconnection_.cancel();
    mailbox_.describe(false, reason);
    mailbox_.put(Failed{fmt::format("{}: {}", label_, reason)});
}

}  // namespace overfly::link
