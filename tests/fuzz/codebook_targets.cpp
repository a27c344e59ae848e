#include "common/codebook/decoder.hpp"
#include "common/codebook/error_map.hpp"
#include "common/codebook/tile_table.hpp"
#include "common/codebook/wire.hpp"
#include "tests/fuzz/targets.hpp"

namespace overfly::fuzz {
namespace {

using namespace codebook;

/// The last is a level's maps before their entropy coding, which would hide them from a fuzzer.
enum class Form : std::uint8_t { table, page, level, bare_maps };

Level sample_level() {
    const Rect texels{0, 0, page_side, page_side};
    const std::vector<Transform> transforms{{},
                                            patch_transform(8, 8, 16),
                                            {Source::private_match, 0, storable({20, 20}, texels)},
                                            {Source::public_match, 3, storable({25, 25}, texels)}};
    Bytes atlas(page_bytes);
    for (std::size_t i = 0; i < atlas.size(); ++i) atlas[i] = i % 7;
    return {{0, 0, 32, 32}, {4, 4}, {page_side, page_side}, atlas, pack_transforms(transforms)};
}

Words read_words(ByteReader& in) {
    ByteReader words_in(in.blob(), "the input");
    Words words;
    while (words_in.remaining() > 0) words.push_back(words_in.u32());
    return words;
}

void write_words(ByteWriter& out, const Words& words) {
    out.varint(4 * words.size());
    for (const std::uint32_t word : words) out.u32(word);
}

void draw(const Level& level, const ErrorMap& errors) {
    const Decoder decoder(level, errors, [](int) { return Bytes(page_bytes); });
    // Whole levels would be slow. This takes in four blocks and the outside of a corner.
    const Rect& area = level.area;
    decoder.samples({area.x0 - 2, area.y0 - 2, area.x0 + 32, area.y0 + 32});
    decoder.samples({area.x1 - 2, area.y1 - 2, area.x1 + 2, area.y1 + 2});
}

void parse_codebook(ByteSpan input) {
    ByteReader in(input, "the input");
    const auto form = static_cast<Form>(in.u8() % 4);
    if (form == Form::table) {
        gpu_bytes(read_table(in.raw(in.remaining())));
    } else if (form == Form::page) {
        require(read_page(in.raw(in.remaining())).size() == page_bytes,
                "a page has the wrong size");
    } else if (form == Form::level) {
        const Level level = read_level(in.blob());
        draw(level, read_error_map(in.raw(in.remaining()), level.area));
    } else {
        Level level = sample_level();
        level.transform_map = read_words(in);
        draw(level, {read_words(in)});
    }
}

std::vector<Bytes> codebook_parts() {
    const Level level = sample_level();
    const ErrorMap errors = pack_error_map(std::vector<ErrorBlock>(16, {1, 2, {9, 1, 1}}));
    const LevelInfo info{2, {100, 200, 3}, {50, 60, 1}, {3, 8}};
    std::vector<Bytes> seeds{{0}, {1}, {2}, {3}};
    ByteWriter(seeds[0]).raw(write_table({info, info}));
    ByteWriter(seeds[1]).raw(write_page(level.atlas));
    ByteWriter(seeds[2]).blob(write_level(level));
    ByteWriter(seeds[2]).raw(write_error_map(errors, level.area));
    ByteWriter bare(seeds[3]);
    write_words(bare, level.transform_map);
    write_words(bare, errors.words);
    return seeds;
}

}  // namespace

std::vector<Target> codebook_targets() {
    return {{"codebook", parse_codebook, codebook_parts}};
}

}  // namespace overfly::fuzz
