#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace overfly {

using Bytes = std::vector<std::uint8_t>;
using ByteSpan = std::span<const std::uint8_t>;

/// XXH3, 64 bits. Detects damage; it is no defence against forgery.
std::uint64_t hash_bytes(ByteSpan bytes, std::uint64_t seed = 0);

/// Appends little-endian numbers and LEB128 varints to a buffer.
class ByteWriter {
public:
    explicit ByteWriter(Bytes& out) : out_(out) {}

    void u8(std::uint8_t value) { out_.push_back(value); }
    void u32(std::uint32_t value) { fixed(value, 4); }
    void u64(std::uint64_t value) { fixed(value, 8); }
    void f64(double value);
    void varint(std::uint64_t value);
    /// Zigzag, then varint.
    void signed_varint(std::int64_t value);
    void raw(ByteSpan bytes) { out_.insert(out_.end(), bytes.begin(), bytes.end()); }
    /// A varint length, then the bytes.
    void blob(ByteSpan bytes);
    void text(std::string_view value);

private:
    void fixed(std::uint64_t value, int size);

    Bytes& out_;
};

/// Reads what ByteWriter wrote. Safe on untrusted input: it throws Error, naming `what`, instead
/// of reading past the end or returning a value past the caller's limit.
class ByteReader {
public:
    ByteReader(ByteSpan bytes, const char* what) : rest_(bytes), what_(what) {}

    std::uint8_t u8() { return raw(1)[0]; }
    std::uint32_t u32() { return static_cast<std::uint32_t>(fixed(4)); }
    std::uint64_t u64() { return fixed(8); }
    /// Always finite.
    double f64();
    std::uint64_t varint(std::uint64_t max = UINT64_MAX);
    std::int64_t signed_varint(std::int64_t min, std::int64_t max);
    ByteSpan raw(std::size_t size);
    ByteSpan blob() { return raw(varint()); }
    std::string text(std::size_t max_size);

    std::size_t remaining() const { return rest_.size(); }
    void expect_end() const;
    /// Throws "<what> is damaged: <reason>".
    [[noreturn]] void fail(std::string_view reason) const;

private:
    std::uint64_t fixed(int size);

    ByteSpan rest_;
    const char* what_;
};

}  // namespace overfly
