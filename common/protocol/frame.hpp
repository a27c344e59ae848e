#pragma once

#include <cstdint>
#include <optional>

#include "common/base/bytes.hpp"

namespace overfly::protocol {

/// One message on the wire: a varint of 8·size + type, then the body.
struct Frame {
    std::uint8_t type = 0;
    ByteSpan body;
};

std::size_t varint_bytes(std::uint64_t value);

/// The size on the wire of a frame with a body of this size.
std::uint64_t frame_bytes(std::uint64_t body_bytes);

Bytes write_frame(std::uint8_t type, ByteSpan body);

/// Cuts a stream into frames, however it was split. Safe on untrusted input: it holds only bytes
/// that have arrived, and throws Error as soon as a header announces a body past the limit.
/// A frame's body lasts until the next call of push() or next().
class FrameReader {
public:
    explicit FrameReader(std::size_t max_body_bytes) : max_body_bytes_(max_body_bytes) {}

    void push(ByteSpan bytes);
    std::optional<Frame> next();
    /// The frame that has begun to arrive, with as much of its body as is here.
    std::optional<Frame> partial() const;
    bool empty() const { return position_ == buffer_.size(); }

private:
    struct Header {
        std::uint8_t type;
        std::size_t body_start;
        std::size_t body_bytes;
    };
    std::optional<Header> header() const;

    std::size_t max_body_bytes_;
    Bytes buffer_;
    std::size_t position_ = 0;
};

}  // namespace overfly::protocol
