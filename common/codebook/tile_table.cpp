#include "common/codebook/tile_table.hpp"

#include <cmath>

namespace overfly::codebook {
namespace {

constexpr float error_steps = 16;
constexpr std::uint64_t max_field = (1 << 21) - 1;

void write_error(ByteWriter& out, float error) {
    out.varint(std::min<std::uint64_t>(std::lround(error * error_steps), max_field));
}

float read_error(ByteReader& in) {
    return static_cast<float>(in.varint(max_field)) / error_steps;
}

}  // namespace

Bytes write_table(const TileTable& table) {
    Bytes bytes;
    ByteWriter out(bytes);
    for (const LevelInfo& level : table) {
        write_error(out, level.detail_energy);
        for (const PartInfo* part : {&level.picture, &level.error_map}) {
            out.varint(part->wire_bytes);
            out.varint(part->gpu_bytes);
            write_error(out, part->error);
        }
        out.varint(level.pages.size());
        for (const int page : level.pages) out.varint(page);
    }
    return bytes;
}

TileTable read_table(ByteSpan bytes) {
    ByteReader in(bytes, "a codebook tile's table");
    TileTable table;
    for (LevelInfo& level : table) {
        level.detail_energy = read_error(in);
        for (PartInfo* part : {&level.picture, &level.error_map}) {
            part->wire_bytes = static_cast<std::uint32_t>(in.varint(max_field));
            part->gpu_bytes = static_cast<std::uint32_t>(in.varint(max_field));
            part->error = read_error(in);
        }
        level.pages.resize(in.varint(max_pages_per_level));
        for (int& page : level.pages) page = static_cast<int>(in.varint(max_pages - 1));
    }
    in.expect_end();
    return table;
}

GpuBytes gpu_bytes(const TileTable& table) {
    GpuBytes total;
    for (const LevelInfo& level : table) {
        total.codebook += level.picture.gpu_bytes;
        total.error_map += level.error_map.gpu_bytes;
    }
    return total;
}

}  // namespace overfly::codebook
