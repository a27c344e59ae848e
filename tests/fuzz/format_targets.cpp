#include <cmath>

#include "common/dataset/manifest.hpp"
#include "common/dxt/dds.hpp"
#include "common/jpeg2000/encoder.hpp"
#include "common/jpeg2000/packets.hpp"
#include "tests/fuzz/targets.hpp"

namespace overfly::fuzz {
namespace {

using namespace dataset;

constexpr int seed_layers = 2;

void parse_manifest(ByteSpan input) {
    const Manifest manifest = read_manifest(input);
    for (const Kind kind : {Kind::imagery, Kind::heights}) {
        const std::optional<Pyramid>& pyramid = manifest.pyramid(kind);
        if (!pyramid) continue;
        require(tiers_for(pyramid->extent) <= pyramid->tier_count, "the top tier is too large");
        for (const Root& root : pyramid->roots) {
            require(tiles_of(pyramid->extent, root.key.tier).contains(root.key.x, root.key.y),
                    "a root lies outside its pyramid");
            require(root.summary.range.low <= root.summary.range.high, "a range is upside down");
        }
    }
}

std::vector<Bytes> manifests() {
    Pyramid pyramid{.extent = {-100, 0, 3000, 2000}, .tier_count = 3, .main_header = {1, 2}};
    pyramid.range = {-5, 900};
    pyramid.roots = {{{Kind::imagery, 2, 0, 0}, {100, {1, 2}, {0, 800}}}};
    return {
        write_manifest({"title", "credit", "datum", {.pipeline = "+proj=noop"}, pyramid, pyramid})};
}

/// The input's first byte gives the kind, the tier and the count of layers.
void parse_tile_header(ByteSpan input) {
    const int choice = ByteReader(input, "the input").u8();
    const TileKey key{choice & 1 ? Kind::heights : Kind::imagery, choice >> 1 & 1};
    const TileHeader header = read_header(input.subspan(1), key, 1 + (choice >> 2) % max_layers);
    for (const std::optional<TileSummary>& child : header.children) {
        require(!child || (header.range.low <= child->range.low &&
                           child->range.high <= header.range.high),
                "a child's heights lie outside its parent's");
    }
    header.validity.valid(tile_size - 1, tile_size - 1);
    summarise(header, input.size());
}

std::vector<Bytes> tile_headers() {
    TileHeader header{.range = {-5, 900}};
    for (auto& band : header.chunks) band.assign(seed_layers, {300, 2});
    header.children[3] = TileSummary{100, {1, 2}, {0, 800}};
    Raster<std::uint8_t> flags(tile_size, tile_size);
    flags.at(3, 4) = flags.at(9, 9) = 255;
    std::vector<Bytes> seeds;
    for (const Validity& validity : {Validity{}, Validity{{1, 2, 30, 40}}, Validity::of(flags)}) {
        header.validity = validity;
        Bytes& seed = seeds.emplace_back(1, (seed_layers - 1) << 2 | 3);
        ByteWriter(seed).raw(write_header(header, {Kind::heights, 1}));
    }
    return seeds;
}

/// A byte for the planes and the reduction, the main header, and then chunks, layer by layer.
void parse_jpeg2000(ByteSpan input) {
    ByteReader in(input, "the input");
    const int choice = in.u8();
    const ByteSpan main_header = in.blob();
    jpeg2000::ChunkSet chunks;
    for (int i = 0; in.remaining() > 0; ++i) chunks[i % band_count].push_back(in.blob());
    jpeg2000::assemble(main_header, chunks);
    const int reduce = (choice >> 1) % 6;
    for (const Plane& plane : jpeg2000::decode(main_header, chunks, choice & 1 ? 3 : 1, reduce)) {
        require(plane.width() == tile_size >> reduce, "a plane has the wrong size");
        require(std::isfinite(plane.at(0, 0)), "a sample is not finite");
    }
}

std::vector<Bytes> jpeg2000_tiles() {
    Plane plane(tile_size, tile_size);
    for (int i = 0; i < 40; ++i) plane.at(100 + i, 200 + i / 2) = 250;
    std::vector<Bytes> seeds;
    for (const int planes : {1, 3}) {
        const auto tile =
            jpeg2000::encode(std::vector<Plane>(planes, plane),
                             planes == 1 ? Wavelet::le_gall_53 : Wavelet::cdf_97, {6, 2});
        const int reduce = 2;
        ByteWriter out(seeds.emplace_back(1, reduce << 1 | planes / 3));
        out.blob(tile.main_header);
        for (int i = 0; i < seed_layers * band_count; ++i) {
            out.blob(tile.chunks[i % band_count][i / band_count].bytes);
        }
    }
    return seeds;
}

void parse_packet_lengths(ByteSpan input) {
    const std::uint8_t* next = nullptr;
    for (const ByteSpan packet : jpeg2000::packets_of(input)) {
        require(!next || packet.data() == next, "the packets do not follow one another");
        next = packet.data() + packet.size();
        require(packet.data() >= input.data() && next <= input.data() + input.size(),
                "a packet lies outside the codestream");
    }
}

/// SOC, a comment, two PLT segments, SOD, and packets of 1, 130 and 2 bytes.
std::vector<Bytes> marked_codestreams() {
    Bytes codestream{0xff, 0x4f, 0xff, 0x64, 0,    4,    0, 1, 0xff, 0x58, 0,    6,
                     0,    1,    0x81, 2,    0xff, 0x58, 0, 4, 1,    2,    0xff, 0x93};
    codestream.resize(codestream.size() + 133, 7);
    return {codestream};
}

void parse_dds(ByteSpan input) {
    const dxt::Texture texture = dxt::read_dds(input, "the input");
    for (int level = 0; level < std::ssize(texture.levels); ++level) {
        require(
            dxt::decode_level(texture, level).width() == dxt::side_at_level(texture.width, level),
            "a level has the wrong size");
    }
}

std::vector<Bytes> dds_files() {
    return {dxt::write_dds({dxt::Format::dxt1, 5, 3, {Bytes(16, 1), Bytes(8, 2), Bytes(8, 3)}}),
            dxt::write_dds({dxt::Format::dxt5, 4, 4, {Bytes(16, 7)}})};
}

}  // namespace

std::vector<Target> format_targets() {
    return {{"manifest", parse_manifest, manifests},
            {"tile_header", parse_tile_header, tile_headers},
            {"jpeg2000", parse_jpeg2000, jpeg2000_tiles},
            {"packet_lengths", parse_packet_lengths, marked_codestreams},
            {"dds", parse_dds, dds_files}};
}

}  // namespace overfly::fuzz
