#include "common/base/bytes.hpp"

#include <bit>
#include <cmath>

#include <xxhash.h>

#include "common/base/error.hpp"

namespace overfly {

std::uint64_t hash_bytes(ByteSpan bytes, std::uint64_t seed) {
    return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

void ByteWriter::f64(double value) {
    u64(std::bit_cast<std::uint64_t>(value));
}

void ByteWriter::varint(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7) u8(static_cast<std::uint8_t>(value | 0x80));
    u8(static_cast<std::uint8_t>(value));
}

void ByteWriter::signed_varint(std::int64_t value) {
    varint((static_cast<std::uint64_t>(value) << 1) ^ static_cast<std::uint64_t>(value >> 63));
}

void ByteWriter::blob(ByteSpan bytes) {
    varint(bytes.size());
    raw(bytes);
}

void ByteWriter::text(std::string_view value) {
    varint(value.size());
    out_.insert(out_.end(), value.begin(), value.end());
}

void ByteWriter::fixed(std::uint64_t value, int size) {
    for (int i = 0; i < size; ++i) u8(static_cast<std::uint8_t>(value >> (8 * i)));
}

double ByteReader::f64() {
    const auto value = std::bit_cast<double>(u64());
    if (!std::isfinite(value)) fail("a number is not finite");
    return value;
}

std::uint64_t ByteReader::varint(std::uint64_t max) {
    std::uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
        const std::uint64_t byte = u8();
        if (shift == 63 && byte > 1) fail("a number has more than 64 bits");
        value |= (byte & 0x7f) << shift;
        if (byte < 0x80) break;
    }
    if (value > max) fail(fmt::format("{} is past the limit of {}", value, max));
    return value;
}

std::int64_t ByteReader::signed_varint(std::int64_t min, std::int64_t max) {
    const std::uint64_t zigzag = varint();
    const auto value = static_cast<std::int64_t>((zigzag >> 1) ^ (0 - (zigzag & 1)));
    if (value < min || value > max) fail(fmt::format("{} is outside {}..{}", value, min, max));
    return value;
}

ByteSpan ByteReader::raw(std::size_t size) {
    if (size > rest_.size()) fail("it ends too early");
    const ByteSpan result = rest_.first(size);
    rest_ = rest_.subspan(size);
    return result;
}

std::string ByteReader::text(std::size_t max_size) {
    const ByteSpan bytes = raw(varint(max_size));
    return {bytes.begin(), bytes.end()};
}

void ByteReader::expect_end() const {
    if (!rest_.empty()) fail(fmt::format("{} bytes are left over", rest_.size()));
}

void ByteReader::fail(std::string_view reason) const {
    throw Error("{} is damaged: {}", what_, reason);
}

std::uint64_t ByteReader::fixed(int size) {
    const ByteSpan bytes = raw(size);
    std::uint64_t value = 0;
    for (int i = 0; i < size; ++i) value |= std::uint64_t{bytes[i]} << (8 * i);
    return value;
}

}  // namespace overfly
