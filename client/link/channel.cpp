#include "client/link/channel.hpp"

#include <array>

#include "common/base/error.hpp"

namespace overfly::link {
namespace {

using net::Clock;
using Cause = Ending::Cause;

constexpr std::size_t read_share_bytes = 64 << 10;
/// With this much held back by shaping, the rest is left in the socket.
constexpr std::size_t max_held_bytes = 1 << 20;

}  // namespace

Route Route::to(const Address& address, const Options& options) {
    if (options.token.size() > protocol::max_token_bytes) {
        throw Error("the token is longer than {} bytes", protocol::max_token_bytes);
    }
    Route route{address, options.token};
    if (address.tls) route.tls = net::TlsContext::for_client(options.ca_file);
    return route;
}

Ending ending_for(const protocol::Refusal& refusal) {
    std::string reason = protocol::printable(refusal.message);
    if (refusal.code == protocol::ErrorCode::denied) {
        reason += ". Give the right one with --token-file or $OVERFLY_TOKEN";
    } else if (refusal.code == protocol::ErrorCode::needs_tls) {
        reason += ". Write overflys:// in place of overfly://";
    } else if (refusal.code == protocol::ErrorCode::over_budget) {
        reason = fmt::format("opening the dataset takes {} bytes. Raise --max-bytes", reason);
    }
    return {refusal.passing() ? Cause::passing : Cause::lasting, reason};
}

Channel::Channel(net::Loop& loop, const Route& route, const Shaping& shaping, Handlers handlers)
    : loop_(loop),
      route_(route),
      handlers_(std::move(handlers)),
      timer_(loop, [this] { pump(); }),
      dialler_(loop, route.address.endpoint,
               [this](net::Descriptor socket, const std::string& failure) {
                   connected(std::move(socket), failure);
               }),
      output_(protocol::hello.begin(), protocol::hello.end()) {
    line_.shape(shaping, Clock::now());
}

void Channel::connected(net::Descriptor socket, const std::string& failure) {
    if (!socket) return end({Cause::passing, failure});
    try {
        stream_.emplace(loop_, std::move(socket), [this] { pump(); });
        if (route_.tls) stream_->start_tls(route_.tls->connect(route_.address.endpoint.host));
    } catch (const Error& error) {
        return end({Cause::lasting, error.what()});
    }
    pump();
}

void Channel::send(ByteSpan frame) {
    output_.insert(output_.end(), frame.begin(), frame.end());
    if (!stream_) return;
    flush();
    if (stream_->fault() != net::Stream::Fault::none) timer_.set(Clock::now());
}

void Channel::shape(const Shaping& shaping) {
    line_.shape(shaping, Clock::now());
    if (stream_) timer_.set(Clock::now());
}

void Channel::end(Ending ending) {
    if (!ending_) ending_ = std::move(ending);
    timer_.set(Clock::now());
}

std::optional<protocol::Frame> Channel::partial_frame() const {
    try {
        return frames_.partial();
    } catch (const Error&) {
        return std::nullopt;
    }
}

Clock::time_point Channel::heard_at() const {
    return line_.held_bytes() > 0 ? Clock::now() : heard_at_;
}

void Channel::pump() {
    if (!ending_) {
        flush();
        receive();
        // Under TLS, that read may have finished the handshake which the output was waiting for.
        flush();
        deliver();
    }
    if (!ending_ && stream_->input_ended() && line_.held_bytes() == 0) ending_ = stream_ending();
    if (ending_) {
        const Ending ending = *ending_;
        return std::exchange(handlers_.on_end, [](const Ending&) {})(ending);
    }
    if (input_waits_ && line_.held_bytes() < max_held_bytes) {
        timer_.set(Clock::now());
    } else if (const auto due = line_.next_due()) {
        timer_.set(*due);
    }
}

void Channel::flush() {
    const auto count = static_cast<std::ptrdiff_t>(stream_->write(output_));
    output_.erase(output_.begin(), output_.begin() + count);
}

void Channel::receive() {
    if (line_.held_bytes() >= max_held_bytes) {
        input_waits_ = true;
        return;
    }
    std::array<std::uint8_t, read_share_bytes> buffer;
    const std::size_t count = stream_->read(buffer);
    input_waits_ = count == buffer.size();
    line_.push(ByteSpan(buffer).first(count), Clock::now());
}

void Channel::deliver() {
    const Bytes due = line_.take(Clock::now());
    const std::uint64_t arrived = stream_->socket_bytes_read() - line_.held_bytes();
    if (arrived > socket_bytes_counted_) {
        heard_at_ = Clock::now();
        handlers_.on_bytes(arrived - std::exchange(socket_bytes_counted_, arrived));
    }
    if (due.empty()) return;
    try {
        frames_.push(due);
        while (!ending_) {
            const auto frame = frames_.next();
            if (!frame) break;
            handlers_.on_frame(*frame);
        }
    } catch (const Error& error) {
        end({Cause::garbled, error.what()});
    }
}

Ending Channel::stream_ending() const {
    const std::string& message = stream_->fault_message();
    switch (stream_->fault()) {
        case net::Stream::Fault::certificate:
            return {Cause::lasting,
                    fmt::format("the server's certificate is refused: {}. Check the host's name, "
                                "or name a private authority with --ca-file",
                                message)};
        case net::Stream::Fault::not_tls:
            return {Cause::lasting,
                    "the server does not speak TLS. Write overfly:// in place of overflys://"};
        default:
            return {Cause::passing, message.empty() ? "the server closed the connection" : message};
    }
}

}  // namespace overfly::link
