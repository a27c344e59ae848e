#include "common/codebook/wire.hpp"

#include <zstd.h>

#include "common/codebook/decoder.hpp"
#include "common/codebook/error_map.hpp"
#include "common/dxt/format.hpp"

// Fields of one kind are gathered into a stream, so that each gets a Huffman code of its own.
namespace overfly::codebook {
namespace {

constexpr int zstd_level = 1;

/// A length of 0 means that the bytes follow as they are.
void write_stream(ByteWriter& out, ByteSpan bytes) {
    Bytes packed(ZSTD_compressBound(bytes.size()));
    const std::size_t size =
        ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), zstd_level);
    const bool shorter = ZSTD_isError(size) == 0 && size < bytes.size();
    out.varint(shorter ? size : 0);
    out.raw(shorter ? ByteSpan(packed).first(size) : bytes);
}

Bytes read_stream(ByteReader& in, std::size_t size) {
    const ByteSpan packed = in.blob();
    if (packed.empty()) {
        const ByteSpan plain = in.raw(size);
        return {plain.begin(), plain.end()};
    }
    Bytes bytes(size);
    if (ZSTD_decompress(bytes.data(), size, packed.data(), packed.size()) != size)
        in.fail("a stream does not unpack");
    return bytes;
}

void write_words(ByteWriter& out, std::span<const std::uint32_t> words) {
    Bytes bytes;
    for (const std::uint32_t word : words) ByteWriter(bytes).u32(word);
    write_stream(out, bytes);
}

void append_words(ByteReader& in, std::size_t count, Words& words) {
    const Bytes bytes = read_stream(in, count * 4);
    ByteReader reader(bytes, "a map");
    for (std::size_t i = 0; i < count; ++i) words.push_back(reader.u32());
}

/// Predicts a channel from the same endpoint of the block before, moved as green has moved.
int predicted(std::uint16_t before, int green, int channel) {
    const int moved = channel == 1 ? 0 : (green - dxt::channel_code(before, 1)) / 2;
    return dxt::channel_code(before, channel) + moved;
}

constexpr int channel_mask(int channel) {
    return (1 << dxt::channel_bits[channel]) - 1;
}

void write_dxt(ByteWriter& out, ByteSpan blocks) {
    std::array<Bytes, 3> channels;
    Bytes indices;
    std::array<std::uint16_t, 2> before{};
    for (std::size_t at = 0; at < blocks.size(); at += 8) {
        for (std::size_t end = 0; end < 2; ++end) {
            const auto now =
                static_cast<std::uint16_t>(blocks[at + 2 * end] | blocks[at + 2 * end + 1] << 8);
            for (int channel = 0; channel < 3; ++channel) {
                const int guess = predicted(before[end], dxt::channel_code(now, 1), channel);
                channels[channel].push_back((dxt::channel_code(now, channel) - guess) &
                                            channel_mask(channel));
            }
            before[end] = now;
        }
        ByteWriter(indices).raw(blocks.subspan(at + 4, 4));
    }
    // Six bytes of endpoints can cost more than the four that they came from.
    Bytes split;
    ByteWriter split_out(split);
    for (const Bytes& channel : channels) write_stream(split_out, channel);
    write_stream(split_out, indices);
    const bool shorter = split.size() < blocks.size();
    out.u8(shorter ? 1 : 0);
    out.raw(shorter ? split : blocks);
}

Bytes read_dxt(ByteReader& in, std::size_t size) {
    Bytes blocks;
    ByteWriter out(blocks);
    if (in.varint(1) == 0) {
        out.raw(in.raw(size));
        return blocks;
    }
    std::array<Bytes, 3> channels;
    for (Bytes& channel : channels) channel = read_stream(in, size / 4);
    const Bytes indices = read_stream(in, size / 2);
    std::array<std::uint16_t, 2> before{};
    for (std::size_t i = 0; i < size / 4; ++i) {
        std::uint16_t now = 0;
        for (const int channel : {1, 0, 2}) {
            const int guess = predicted(before[i % 2], dxt::channel_code(now, 1), channel);
            now |= ((guess + channels[channel][i]) & channel_mask(channel))
                   << dxt::channel_shift[channel];
        }
        before[i % 2] = now;
        out.u8(now & 255);
        out.u8(now >> 8);
        if (i % 2 == 1) out.raw(ByteSpan(indices).subspan(i / 2 * 4, 4));
    }
    return blocks;
}

Size read_size(ByteReader& in) {
    return {static_cast<int>(in.varint(max_atlas_width)),
            static_cast<int>(in.varint(max_atlas_height))};
}

std::size_t directory_words(const Rect& area, std::size_t map_words) {
    return std::min<std::size_t>(
        map_words, error_directory_words(area.width() * area.height() / error_block_samples));
}

}  // namespace

Bytes write_level(const Level& level) {
    Bytes bytes;
    ByteWriter out(bytes);
    for (const int number :
         {level.area.x0, level.area.y0, level.area.x1, level.area.y1, level.base.width,
          level.base.height, level.atlas_size.width, level.atlas_size.height})
        out.varint(number);
    write_dxt(out, level.atlas);
    out.varint(level.transform_map.size());
    write_words(out, level.transform_map);
    return bytes;
}

Level read_level(ByteSpan bytes) {
    ByteReader in(bytes, "a codebook");
    Level level;
    for (int* edge : {&level.area.x0, &level.area.y0, &level.area.x1, &level.area.y1})
        *edge = static_cast<int>(in.varint(tile_side));
    level.base = read_size(in);
    level.atlas_size = read_size(in);
    level.atlas = read_dxt(in, dxt::encoded_bytes(level.atlas_size.width, level.atlas_size.height));
    constexpr int most_blocks = tile_side * tile_side / (block_side * block_side);
    append_words(in, in.varint(3 * most_blocks), level.transform_map);
    in.expect_end();
    validate(level);
    return level;
}

Bytes write_error_map(const ErrorMap& map, const Rect& area) {
    Bytes bytes;
    ByteWriter out(bytes);
    const std::span words = map.words;
    const std::size_t directory = directory_words(area, words.size());
    out.varint(words.size());
    write_words(out, words.first(directory));
    write_words(out, words.subspan(directory));
    return bytes;
}

ErrorMap read_error_map(ByteSpan bytes, const Rect& area) {
    ByteReader in(bytes, "an error map");
    const std::size_t count = in.varint(max_error_map_bits / 16);
    const std::size_t directory = directory_words(area, count);
    ErrorMap map;
    append_words(in, directory, map.words);
    append_words(in, count - directory, map.words);
    in.expect_end();
    unpack_error_map(map, area);
    return map;
}

Bytes write_page(ByteSpan page) {
    assert(page.size() == page_bytes);
    Bytes bytes;
    ByteWriter out(bytes);
    write_dxt(out, page);
    return bytes;
}

Bytes read_page(ByteSpan bytes) {
    ByteReader in(bytes, "a public codebook's page");
    Bytes page = read_dxt(in, page_bytes);
    in.expect_end();
    return page;
}

}  // namespace overfly::codebook
