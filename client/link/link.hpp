#pragma once

#include <deque>

#include "client/link/connection.hpp"
#include "client/link/pending_request.hpp"
#include "client/link/source.hpp"

namespace overfly::link {

/// The client's side of the protocol. It gets requests answered from the cache, or over as many
/// connections as it takes: each ends in one Reply or Dropped. It has no thread, does its work in
/// poll(), and serves one thread at a time.
class Link {
public:
    /// `wake` is called, on any thread, when poll() has work.
    Link(Source source, std::function<void()> wake);
    Link(const Link&) = delete;
    Link& operator=(const Link&) = delete;

    /// Connects, takes in what has arrived, and returns what has happened.
    std::vector<Event> poll();
    /// How soon poll() must be called again, even with no wake.
    double next_poll_s() const;

    /// Only after Opened. At most 256 ranges and 4 MB a request. With `cache_only`, as when
    /// offline, it is dropped unless the cache holds all of it.
    RequestId request(const std::vector<PartRange>& ranges, bool cache_only = false);
    /// A reply that is already on its way still arrives.
    void cancel(RequestId id);
    /// Takes a tile out of the cache, as when its parts would not decode.
    void forget(const dataset::TileKey& key);

    void shape(const Shaping& shaping);
    const Status& status() const { return status_; }
    std::uint64_t max_bytes() const { return source_.max_bytes; }
    const std::string& label() const { return source_.label; }
    /// What other links have received, all told, that counts toward max_bytes() too.
    void count_other_bytes(std::uint64_t bytes) { other_bytes_ = bytes; }
    /// What is left of max_bytes(), less the most that the transport could add. It is never
    /// exceeded by a lone request whose reply_bytes_bound() fits in this.
    std::uint64_t budget_left_bytes() const;

private:
    std::uint64_t bytes_counted() const { return status_.bytes_received + other_bytes_; }
    void start();
    void connect();
    void receive();
    void handle(const protocol::Frame& frame);
    void handle_opened(protocol::Opened opened);
    void handle_answer(const protocol::Frame& frame);
    void handle_error(const protocol::Refusal& refusal);
    void announce(protocol::Opened opened);
    void send_waiting();
    void disconnected(const Ending& ending);
    void requeue_unanswered(bool keep_partial);
    void schedule_reconnection(const std::string& reason);
    void check_deadlines();
    void describe(bool connected, std::string description);
    void fail(const std::string& reason);

    Source source_;
    std::function<void()> wake_;
    Shaping shaping_;
    Status status_;
    std::uint64_t other_bytes_ = 0;
    std::vector<Event> events_;

    /// The dataset that the viewer has, or before that the one in the cache.
    std::optional<protocol::Opened> known_;
    bool announced_ = false;
    RequestId last_id_ = 0;
    std::deque<PendingRequest> waiting_;
    std::deque<PendingRequest> in_flight_;
    std::uint64_t answered_count_ = 0;  ///< On this connection.

    std::optional<Connection> connection_;
    bool started_ = false;
    bool open_ = false;
    bool failed_ = false;
    std::optional<Clock::time_point> reconnect_at_;
    Clock::time_point connected_at_;
    Clock::time_point owed_since_;
    Clock::time_point sent_at_;
    std::optional<Clock::time_point> trouble_since_;
    std::string last_trouble_ = "no answer";
    int fruitless_connections_ = 0;
    int garbled_connections_ = 0;
};

}  // namespace overfly::link
