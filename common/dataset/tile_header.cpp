#include "common/dataset/tile_header.hpp"

#include <algorithm>
#include <cmath>

#include <zstd.h>

#include "common/base/error.hpp"

namespace overfly::dataset {
namespace {

constexpr std::uint32_t max_chunk_bytes = 2'000'000;
constexpr std::int32_t max_height_steps = 1 << 24;
constexpr std::size_t flag_bytes = tile_size * tile_size / 8;

enum class ValidityForm : std::uint8_t { whole, rectangle, flags };

// Energies take a byte: four steps to the octave from 2^-16, with 0 for none.
std::uint8_t pack_energy(float energy) {
    if (!(energy > 0)) return 0;
    return static_cast<std::uint8_t>(
        std::clamp(std::round(4 * std::log2(energy)) + 64, 1.F, 255.F));
}

float unpack_energy(std::uint8_t code) {
    return code == 0 ? 0 : std::exp2(static_cast<float>(code - 64) / 4);
}

// Sizes take a byte too: five bits of mantissa and three of exponent, rounded up.
std::uint32_t unpack_size(std::uint8_t code) {
    const int exponent = code >> 5;
    return (8U * (32 + (code & 31)) << exponent) - 248;
}

std::uint8_t pack_size(std::uint32_t bytes) {
    std::uint8_t code = 0;
    while (code < 255 && unpack_size(code) < bytes) ++code;
    return code;
}

void write_validity(ByteWriter& out, const Validity& validity) {
    if (validity == Validity{}) return out.u8(static_cast<std::uint8_t>(ValidityForm::whole));
    const bool has_flags = !validity.flags.empty();
    out.u8(static_cast<std::uint8_t>(has_flags ? ValidityForm::flags : ValidityForm::rectangle));
    const Rect& bounds = validity.bounds;
    for (const int edge : {bounds.x0, bounds.y0, bounds.x1, bounds.y1}) out.varint(edge);
    if (!has_flags) return;

    // A bit says that a flag differs from the one above it, so only outlines cost anything.
    Bytes bits(flag_bytes);
    for (int y = 0; y < tile_size; ++y) {
        for (int x = 0; x < tile_size; ++x) {
            const bool above = y > 0 && validity.flags.at(x, y - 1) != 0;
            if ((validity.flags.at(x, y) != 0) != above)
                bits[(y * tile_size + x) / 8] |= 1 << x % 8;
        }
    }
    Bytes packed(ZSTD_compressBound(bits.size()));
    const std::size_t size =
        ZSTD_compress(packed.data(), packed.size(), bits.data(), bits.size(), /*level=*/9);
    if (ZSTD_isError(size)) throw Error("cannot compress a mask: {}", ZSTD_getErrorName(size));
    out.blob(ByteSpan(packed).first(size));
}

Validity read_validity(ByteReader& in) {
    const auto form = static_cast<ValidityForm>(in.varint(2));
    Validity validity;
    if (form == ValidityForm::whole) return validity;
    Rect& bounds = validity.bounds;
    for (int* edge : {&bounds.x0, &bounds.y0, &bounds.x1, &bounds.y1}) {
        *edge = static_cast<int>(in.varint(tile_size));
    }
    if (form == ValidityForm::rectangle) return validity;

    const ByteSpan packed = in.blob();
    Bytes bits(flag_bytes);
    if (ZSTD_decompress(bits.data(), bits.size(), packed.data(), packed.size()) != bits.size()) {
        in.fail("its mask does not decompress");
    }
    validity.flags = {tile_size, tile_size};
    for (int y = 0; y < tile_size; ++y) {
        for (int x = 0; x < tile_size; ++x) {
            const bool differs = (bits[(y * tile_size + x) / 8] >> x % 8 & 1) != 0;
            const bool above = y > 0 && validity.flags.at(x, y - 1) != 0;
            validity.flags.at(x, y) = differs != above ? 255 : 0;
        }
    }
    return validity;
}

}  // namespace

Validity Validity::of(const Raster<std::uint8_t>& flags) {
    Validity result{.bounds = {}};
    int count = 0;
    for (int y = 0; y < tile_size; ++y) {
        const std::uint8_t* row = flags.row(y);
        int x0 = 0;
        int x1 = tile_size;
        while (x0 < x1 && row[x0] == 0) ++x0;
        while (x0 < x1 && row[x1 - 1] == 0) --x1;
        count += x1 - x0 - static_cast<int>(std::count(row + x0, row + x1, 0));
        if (x0 < x1) result.bounds = hull(result.bounds, {x0, y, x1, y + 1});
    }
    if (count == result.bounds.width() * result.bounds.height()) return result;
    result.flags = flags;
    for (std::uint8_t& flag : result.flags.values()) flag = flag != 0 ? 255 : 0;
    return result;
}

void write_summary(ByteWriter& out, const TileSummary& summary, Kind kind, HeightRange within) {
    out.u8(pack_size(summary.header_bytes));
    for (const float energy : summary.detail_energy) out.u8(pack_energy(energy));
    if (kind != Kind::heights) return;
    const std::int64_t span = std::max(within.high - within.low, 1);
    for (const std::int64_t margin :
         {summary.range.low - within.low, within.high - summary.range.high}) {
        out.u8(static_cast<std::uint8_t>(std::clamp<std::int64_t>(margin * 255 / span, 0, 255)));
    }
}

TileSummary read_summary(ByteReader& in, Kind kind, HeightRange within) {
    TileSummary summary{.header_bytes = unpack_size(in.u8())};
    for (float& energy : summary.detail_energy) energy = unpack_energy(in.u8());
    if (kind != Kind::heights) return summary;
    const std::int64_t span = within.high - within.low;
    summary.range.low = within.low + static_cast<std::int32_t>(in.u8() * span / 255);
    summary.range.high = within.high - static_cast<std::int32_t>(in.u8() * span / 255);
    if (summary.range.low > summary.range.high) in.fail("a height range is upside down");
    return summary;
}

Bytes write_header(const TileHeader& header, const TileKey& key) {
    Bytes bytes;
    ByteWriter out(bytes);
    for (const std::vector<ChunkInfo>& band : header.chunks) {
        for (const ChunkInfo& chunk : band) {
            const std::uint8_t gain = pack_energy(chunk.error_removed);
            out.varint(std::uint64_t{chunk.bytes} << 1 | (gain != 0 ? 1 : 0));
            if (gain != 0) out.u8(gain);
        }
    }
    if (key.kind == Kind::heights) {
        out.signed_varint(header.range.low);
        out.varint(header.range.high - header.range.low);
    }
    if (key.tier > 0) {
        unsigned present = 0;
        for (std::size_t i = 0; i < header.children.size(); ++i) {
            present |= header.children[i] ? 1U << i : 0;
        }
        out.varint(present ^ 0xffff);  // One byte when all are there.
        for (const auto& child : header.children) {
            if (child) write_summary(out, *child, key.kind, header.range);
        }
    }
    write_validity(out, header.validity);
    return bytes;
}

TileHeader read_header(ByteSpan bytes, const TileKey& key, int layer_count) {
    const std::string what = "the header of " + to_string(key);
    ByteReader in(bytes, what.c_str());
    TileHeader header;
    for (std::vector<ChunkInfo>& band : header.chunks) {
        band.resize(layer_count);
        for (ChunkInfo& chunk : band) {
            const std::uint64_t code = in.varint(2 * max_chunk_bytes + 1);
            chunk = {static_cast<std::uint32_t>(code >> 1), code & 1 ? unpack_energy(in.u8()) : 0};
        }
    }
    if (key.kind == Kind::heights) {
        header.range.low = static_cast<int>(in.signed_varint(-max_height_steps, max_height_steps));
        header.range.high = header.range.low + static_cast<int>(in.varint(2 * max_height_steps));
    }
    if (key.tier > 0) {
        const std::uint64_t absent = in.varint(0xffff);
        for (std::size_t i = 0; i < header.children.size(); ++i) {
            if ((absent >> i & 1) == 0)
                header.children[i] = read_summary(in, key.kind, header.range);
        }
    }
    header.validity = read_validity(in);
    in.expect_end();
    return header;
}

TileSummary summarise(const TileHeader& header, std::size_t header_bytes) {
    TileSummary summary{static_cast<std::uint32_t>(header_bytes), {}, header.range};
    for (int band = 1; band < band_count; ++band) {
        for (const ChunkInfo& chunk : header.chunks[band]) {
            summary.detail_energy[band - 1] += chunk.error_removed;
        }
    }
    return summary;
}

}  // namespace overfly::dataset
