#include "common/protocol/frame.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace overfly::protocol {
namespace {

constexpr int type_bits = 3;
constexpr std::size_t max_header_bytes = 4;
/// An idle connection keeps no larger buffer than this.
constexpr std::size_t kept_capacity = 1024;

}  // namespace

std::size_t varint_bytes(std::uint64_t value) {
    std::size_t count = 1;
    for (; value >= 0x80; value >>= 7) ++count;
    return count;
}

std::uint64_t frame_bytes(std::uint64_t body_bytes) {
    return varint_bytes(body_bytes << type_bits) + body_bytes;
}

Bytes write_frame(std::uint8_t type, ByteSpan body) {
    Bytes frame;
    frame.reserve(frame_bytes(body.size()));
    ByteWriter out(frame);
    out.varint(body.size() << type_bits | type);
    out.raw(body);
    return frame;
}

void FrameReader::push(ByteSpan bytes) {
    buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(position_));
    position_ = 0;
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
}

std::optional<Frame> FrameReader::next() {
    if (empty() && buffer_.capacity() > kept_capacity) {
        buffer_ = Bytes();
        position_ = 0;
    }
    const auto found = header();
    if (!found || buffer_.size() - found->body_start < found->body_bytes) return std::nullopt;
    position_ = found->body_start + found->body_bytes;
    return Frame{found->type, ByteSpan(buffer_).subspan(found->body_start, found->body_bytes)};
}

std::optional<Frame> FrameReader::partial() const {
    const auto found = header();
    if (!found) return std::nullopt;
    const ByteSpan rest = ByteSpan(buffer_).subspan(found->body_start);
    return Frame{found->type, rest.first(std::min(rest.size(), found->body_bytes))};
}

std::optional<FrameReader::Header> FrameReader::header() const {
    std::size_t value = 0;
    for (std::size_t i = 0; i < max_header_bytes; ++i) {
        if (position_ + i == buffer_.size()) return std::nullopt;
        const std::size_t byte = buffer_[position_ + i];
        value |= (byte & 0x7f) << (7 * i);
        if (value >> type_bits > max_body_bytes_) break;
        if (byte < 0x80) {
            const auto type = static_cast<std::uint8_t>(value & ((1 << type_bits) - 1));
            return Header{type, position_ + i + 1, value >> type_bits};
        }
    }
    throw Error("a message is longer than the limit of {} bytes", max_body_bytes_);
}

}  // namespace overfly::protocol
