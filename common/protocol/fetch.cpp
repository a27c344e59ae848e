#include "common/protocol/fetch.hpp"

#include <algorithm>
#include <limits>

namespace overfly::protocol {
namespace {

enum class HashMode : std::uint8_t { none, wanted, held };
constexpr int hash_mode_bits = 2;
constexpr int max_tier = 255;

void write_range(ByteWriter& out, const Range& range) {
    HashMode mode = HashMode::none;
    if (range.with_hash) mode = range.held_hash ? HashMode::held : HashMode::wanted;
    out.u8(static_cast<std::uint8_t>(range.key.kind));
    out.u8(static_cast<std::uint8_t>(range.key.tier));
    out.signed_varint(range.key.x);
    out.signed_varint(range.key.y);
    out.varint(range.first);
    out.varint(range.count << hash_mode_bits | static_cast<int>(mode));
    if (mode == HashMode::held) out.u64(*range.held_hash);
}

Range read_range(ByteReader& in) {
    using Limits = std::numeric_limits<std::int32_t>;
    Range range;
    range.key.kind = static_cast<dataset::Kind>(in.u8());
    range.key.tier = in.u8();
    range.key.x = static_cast<int>(in.signed_varint(Limits::min(), Limits::max()));
    range.key.y = static_cast<int>(in.signed_varint(Limits::min(), Limits::max()));
    range.first = static_cast<int>(in.varint(max_parts_per_tile));
    const auto packed = static_cast<int>(in.varint(Limits::max()));
    range.count = packed >> hash_mode_bits;
    const auto mode = static_cast<HashMode>(packed & ((1 << hash_mode_bits) - 1));
    if (mode > HashMode::held) in.fail("a range has an unknown hash mode");
    range.with_hash = mode != HashMode::none;
    if (mode == HashMode::held) range.held_hash = in.u64();
    return range;
}

/// The very last part has no length: it ends where the checksum begins.
bool is_last(const std::vector<Range>& ranges, const Range& range, int part) {
    return &range == &ranges.back() && part == range.count - 1;
}

}  // namespace

bool within_limits(const std::vector<Range>& ranges) {
    std::size_t parts = 0;
    for (const Range& range : ranges) {
        if (range.key.tier < 0 || range.key.tier > max_tier) return false;
        if (range.first < 0 || range.count < 1) return false;
        if (range.count > max_parts_per_tile - range.first) return false;
        parts += range.count;
    }
    return !ranges.empty() && ranges.size() <= max_ranges && parts <= max_parts_per_request;
}

WrittenRequest write_request(const std::vector<Range>& ranges, std::uint64_t generation,
                             std::size_t skip_bytes) {
    Bytes body;
    ByteWriter out(body);
    if (skip_bytes > 0) out.varint(skip_bytes);
    const std::size_t ranges_start = body.size();
    for (const Range& range : ranges) write_range(out, range);
    const ClientType type = skip_bytes > 0 ? ClientType::resume : ClientType::fetch;
    return {write_frame(static_cast<std::uint8_t>(type), body),
            hash_bytes(ByteSpan(body).subspan(ranges_start), generation)};
}

Request read_request(const Frame& frame, std::uint64_t generation) {
    ByteReader in(frame.body, "the request");
    Request request;
    if (frame.type == static_cast<std::uint8_t>(ClientType::resume)) {
        request.skip_bytes = in.varint(max_server_body_bytes);
    }
    request.seed = hash_bytes(frame.body.last(in.remaining()), generation);
    while (in.remaining() > 0) request.ranges.push_back(read_range(in));
    if (!within_limits(request.ranges)) {
        in.fail(
            "it must have 1 to 256 ranges, none empty or past part 4095, of 32768 parts at most");
    }
    return request;
}

ReplyWriter::ReplyWriter(const Request& request, Bytes& scratch)
    : request_(request), body_(scratch) {
    body_.clear();
}

const Range* ReplyWriter::wanted() const {
    return dropped_ || next_ == request_.ranges.size() ? nullptr : &request_.ranges[next_];
}

void ReplyWriter::add(const dataset::TileRecord& tile) {
    const Range& range = request_.ranges[next_++];
    if (range.first + range.count > tile.part_count()) return drop(DropReason::no_such_part);
    ByteWriter out(body_);
    if (range.with_hash) {
        out.u64(tile.hash);
        if (range.held_hash == tile.hash) return;
    }
    for (int i = 0; i < range.count; ++i) {
        const ByteSpan part = tile.part(range.first + i);
        part_bytes_ += part.size();
        if (part_bytes_ > max_part_bytes_per_request) return drop(DropReason::too_large);
        if (!is_last(request_.ranges, range, i)) out.varint(part.size());
        out.raw(part);
    }
}

Bytes ReplyWriter::finish() {
    if (dropped_) return write_dropped(*dropped_);
    seal(body_, request_.seed);
    return write_frame(static_cast<std::uint8_t>(ServerType::reply),
                       ByteSpan(body_).subspan(std::min(request_.skip_bytes, body_.size())));
}

std::vector<RangeReply> read_reply(ByteSpan body, const std::vector<Range>& ranges,
                                   std::uint64_t seed) {
    ByteReader in(unseal(body, "a reply", seed), "a reply");
    std::vector<RangeReply> replies;
    for (const Range& range : ranges) {
        RangeReply& reply = replies.emplace_back();
        if (range.with_hash) {
            reply.hash = in.u64();
            if (reply.hash == range.held_hash) continue;
        }
        for (int i = 0; i < range.count; ++i) {
            const ByteSpan part = is_last(ranges, range, i) ? in.raw(in.remaining()) : in.blob();
            reply.parts.emplace_back(part.begin(), part.end());
        }
    }
    in.expect_end();
    return replies;
}

std::uint64_t answer_bytes_bound(std::size_t part_count, std::uint64_t part_bytes,
                                 std::size_t hash_count) {
    // The lengths take most room when as many parts as possible just need one more byte.
    std::uint64_t growing = part_count > 0 ? part_count - 1 : 0;
    std::uint64_t length_bytes = growing;
    std::uint64_t left = part_bytes;
    for (std::uint64_t size = 0, next = 0x80; growing > 0; size = next, next <<= 7) {
        growing = std::min(growing, left / (next - size));
        left -= growing * (next - size);
        length_bytes += growing;
    }
    const std::uint64_t reply = hash_count * tile_hash_bytes + length_bytes + part_bytes;
    const std::uint64_t drop_reason = 1;
    return frame_bytes(std::max(reply, drop_reason) + checksum_bytes);
}

}  // namespace overfly::protocol
