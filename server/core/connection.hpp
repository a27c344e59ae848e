#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "common/net/stream.hpp"
#include "common/protocol/messages.hpp"
#include "server/core/service.hpp"

namespace overfly::server {

class Worker;

/// A connection that has just been accepted.
struct Arrival {
    Service& service;
    Worker& worker;
    net::Descriptor socket;
    Gate::Pass pass;
    std::string peer;
};

/// What every kind of connection has: TLS, caps, deadlines and an orderly end. It holds one answer
/// at a time, and asks for the next only when the socket can take it. It lives on one worker.
class Connection : public std::enable_shared_from_this<Connection> {
public:
    explicit Connection(Arrival arrival);
    virtual ~Connection();

    /// Reads and writes as much as can be, within one turn's share.
    void pump();
    /// Called a few times a second.
    virtual void check(net::Clock::time_point now);
    /// Answers what has been received, and then ends.
    void drain();

protected:
    /// An Error ends the connection as malformed.
    virtual void receive(ByteSpan bytes) = 0;
    virtual bool wants_input() const = 0;
    /// Whether a request has been received and not yet answered.
    virtual bool owes_answer() const = 0;
    /// The next answer; nothing if it has to wait for the disk, or if it has called end().
    virtual Bytes next_answer() = 0;
    virtual Bytes farewell(const protocol::Refusal& refusal) const = 0;

    /// Sends the rest of the answer in hand and the farewell, and closes.
    void end(const protocol::Refusal& refusal);
    /// Closes after these bytes.
    void end_with(Bytes last_words);
    bool ending() const { return last_words_.has_value(); }
    /// Tells the deadlines of a whole message.
    void note_message() { message_since_.reset(); }
    /// Tells them of a message that has begun.
    void note_partial_message();

    /// Runs `job` on the disk pool, and then what it returns on this connection's thread, if the
    /// connection is still there. No answer is asked for meanwhile.
    using DiskJob = std::function<net::Task(const Edition&, const dataset::DatasetFile&)>;
    void read_from_disk(Edition& edition, DiskJob job);

    Service& service() const { return service_; }
    Worker& worker() const { return worker_; }
    const std::string& peer() const { return peer_; }

private:
    bool choose_transport();
    bool listening() const { return ending() || (!draining_ && wants_input()); }
    void read_input();
    void write_output();
    bool take_answer();
    bool flush();
    void pump_later();
    void close(std::string_view reason);

    Service& service_;
    Worker& worker_;
    Gate::Pass pass_;
    std::string peer_;
    net::Stream stream_;
    Throttle throttle_;
    std::optional<net::Timer> throttle_timer_;

    Bytes output_;
    std::size_t output_position_ = 0;
    std::uint64_t bytes_sent_ = 0;
    std::optional<Bytes> last_words_;
    std::string end_reason_;

    net::Clock::time_point active_at_;
    std::optional<net::Clock::time_point> message_since_;
    std::optional<net::Clock::time_point> blocked_since_;
    std::optional<net::Clock::time_point> output_ended_at_;
    bool transport_chosen_ = false;
    bool reading_disk_ = false;
    bool pump_posted_ = false;
    bool draining_ = false;
    bool closed_ = false;
};

}  // namespace overfly::server
