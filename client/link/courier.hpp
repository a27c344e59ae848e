#pragma once

#include <deque>
#include <optional>
#include <random>

#include "client/link/channel.hpp"
#include "client/link/errand.hpp"
#include "client/link/mailbox.hpp"

namespace overfly::link {

/// Gets the viewer's requests answered, from the cache or over as many connections as it takes.
/// It lives on one loop.
class Courier {
public:
    /// `label` names the source in messages.
    Courier(net::Loop& loop, Route route, std::string label, Options options, Mailbox& mailbox);

    void start();
    void request(RequestId id, const std::vector<PartRange>& ranges);
    void cancel(RequestId id);
    void forget(const dataset::TileKey& key);
    void shape(const Shaping& shaping);

private:
    void start_offline();
    void connect();
    void handle(const protocol::Frame& frame);
    void handle_opened(protocol::Opened opened);
    void handle_answer(const protocol::Frame& frame);
    void handle_error(const protocol::Refusal& refusal);
    void announce(protocol::Opened opened);
    void send_waiting();
    void disconnected(const Ending& ending);
    void recall_errands(bool keep_partial);
    void schedule_reconnection(const std::string& reason);
    void tick();
    bool out_of_patience() const;
    void fail(const std::string& reason);

    net::Loop& loop_;
    Route route_;
    std::string label_;
    Options options_;
    Mailbox& mailbox_;
    std::optional<DiskCache> cache_;
    Shaping shaping_;

    /// The dataset that the viewer has, or before that the one in the cache.
    std::optional<protocol::Opened> known_;
    std::deque<Errand> waiting_;
    std::deque<Errand> in_flight_;
    std::uint64_t answered_count_ = 0;  ///< On this connection.

    std::optional<Channel> channel_;
    bool open_ = false;
    bool failed_ = false;
    net::Timer ticker_;
    net::Timer reconnection_;
    net::Clock::time_point connected_at_;
    net::Clock::time_point owed_since_;
    net::Clock::time_point sent_at_;
    std::optional<net::Clock::time_point> trouble_since_;
    std::string last_trouble_ = "no answer";
    int fruitless_connections_ = 0;
    int garbled_connections_ = 0;
    std::minstd_rand jitter_{std::random_device()()};
};

}  // namespace overfly::link
