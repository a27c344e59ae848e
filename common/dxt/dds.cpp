#include "common/dxt/dds.hpp"

#include <algorithm>
#include <cstring>

#include "common/base/error.hpp"

namespace overfly::dxt {
namespace {

constexpr std::uint32_t four_characters(std::string_view text) {
    return text[0] | text[1] << 8 | text[2] << 16 | text[3] << 24;
}

constexpr std::uint32_t dds_magic = four_characters("DDS ");
constexpr std::uint32_t header_size = 124;
constexpr std::uint32_t pixel_format_size = 32;
constexpr std::uint32_t longest_side = 1 << 24;

// Of Header::flags. The first stands for the caps, size, pixel format and linear size fields.
constexpr std::uint32_t has_usual_fields = 0x81007;
constexpr std::uint32_t has_level_count = 0x20000;
// Of Header::pixel_format_flags.
constexpr std::uint32_t has_four_character_code = 0x4;
// Of Header::caps and caps_2.
constexpr std::uint32_t is_texture = 0x1000;
constexpr std::uint32_t is_mipmap_chain = 0x400008;
constexpr std::uint32_t is_cube_or_volume = 0x200200;

/// The magic number and DDS_HEADER, as they lie in the file.
struct Header {
    std::uint32_t magic, size, flags, height, width, linear_size, depth, level_count;
    std::array<std::uint32_t, 11> reserved;
    std::uint32_t pixel_format_size, pixel_format_flags, code;
    std::array<std::uint32_t, 5> bit_count_and_masks;
    std::uint32_t caps, caps_2;
    std::array<std::uint32_t, 3> unused;
};
static_assert(sizeof(Header) == 4 + header_size);

struct Dx10Header {
    std::uint32_t dxgi_format, dimension, flags, array_size, alpha_mode;
};

template <typename T>
T read_header(ByteReader& reader) {
    if (reader.remaining() < sizeof(T)) reader.fail("it ends inside its header");
    T header;
    std::memcpy(&header, reader.raw(sizeof header).data(), sizeof header);
    return header;
}

[[noreturn]] void refuse(const std::string& name, const std::string& content) {
    throw Error("{} holds {}; only a single 2D texture in DXT1 (BC1) or DXT5 (BC3) can be read",
                name, content);
}

Format dx10_format(const Dx10Header& header, const std::string& name) {
    constexpr std::uint32_t two_dimensions = 3;
    constexpr std::uint32_t is_cube = 0x4;
    constexpr std::uint32_t premultiplied = 2;
    if (header.dimension != two_dimensions || (header.flags & is_cube) || header.array_size > 1)
        refuse(name, "a cube map, a volume or an array");
    // Each comes as typeless, linear and sRGB, with the same bytes.
    if (header.dxgi_format >= 70 && header.dxgi_format <= 72) return Format::dxt1_alpha;
    if (header.dxgi_format < 76 || header.dxgi_format > 78)
        refuse(name, fmt::format("DXGI format {}", header.dxgi_format));
    if ((header.alpha_mode & 7) == premultiplied) refuse(name, "premultiplied alpha");
    return Format::dxt5;
}

Format read_format(const Header& header, ByteReader& reader, const std::string& name) {
    if (header.caps_2 & is_cube_or_volume) refuse(name, "a cube map or a volume");
    if (!(header.pixel_format_flags & has_four_character_code)) refuse(name, "uncompressed pixels");
    if (header.code == four_characters("DXT1")) return Format::dxt1_alpha;
    if (header.code == four_characters("DXT5")) return Format::dxt5;
    if (header.code == four_characters("DX10"))
        return dx10_format(read_header<Dx10Header>(reader), name);
    std::string code(reinterpret_cast<const char*>(&header.code), sizeof header.code);
    const bool readable = std::ranges::all_of(code, [](char c) { return c >= ' ' && c <= '~'; });
    refuse(name, "the format " + (readable ? code : std::to_string(header.code)));
}

}  // namespace

bool is_dds(ByteSpan file) {
    return file.size() >= sizeof dds_magic &&
           std::memcmp(file.data(), &dds_magic, sizeof dds_magic) == 0;
}

Bytes dds_header(const Texture& texture) {
    assert(!texture.levels.empty());
    const bool chain = texture.levels.size() > 1;
    const Header header{
        .magic = dds_magic,
        .size = header_size,
        .flags = has_usual_fields | (chain ? has_level_count : 0),
        .height = static_cast<std::uint32_t>(texture.height),
        .width = static_cast<std::uint32_t>(texture.width),
        .linear_size = static_cast<std::uint32_t>(texture.levels[0].size()),
        .level_count = static_cast<std::uint32_t>(texture.levels.size()),
        .pixel_format_size = pixel_format_size,
        .pixel_format_flags = has_four_character_code,
        .code = four_characters(texture.format == Format::dxt5 ? "DXT5" : "DXT1"),
        .caps = is_texture | (chain ? is_mipmap_chain : 0),
    };
    Bytes file(sizeof header);
    std::memcpy(file.data(), &header, sizeof header);
    return file;
}

Bytes write_dds(const Texture& texture) {
    Bytes file = dds_header(texture);
    for (const Bytes& level : texture.levels) ByteWriter(file).raw(level);
    return file;
}

Texture read_dds(ByteSpan file, const std::string& name) {
    if (!is_dds(file)) throw Error("{} is not a DDS file: it does not start with \"DDS \"", name);
    ByteReader reader(file, name.c_str());
    const auto header = read_header<Header>(reader);
    if (header.size != header_size)
        reader.fail(fmt::format("its header claims {} bytes, not {}", header.size, header_size));
    if (std::min(header.width, header.height) == 0 ||
        std::max(header.width, header.height) > longest_side)
        reader.fail(fmt::format("it claims a size of {}x{}", header.width, header.height));

    Texture texture{read_format(header, reader, name),
                    static_cast<int>(header.width),
                    static_cast<int>(header.height),
                    {}};
    const bool chain = (header.flags & has_level_count) || (header.caps & is_mipmap_chain);
    const std::int64_t count = chain ? std::max(header.level_count, 1U) : 1;
    if (count > full_level_count(texture.width, texture.height))
        reader.fail(
            fmt::format("it claims {} levels for {}x{}", count, header.width, header.height));
    for (int level = 0; level < count; ++level) {
        const std::size_t size =
            encoded_bytes(side_at_level(texture.width, level), side_at_level(texture.height, level),
                          texture.format);
        if (size > reader.remaining()) {
            reader.fail(fmt::format("it is cut short: level {} takes {} bytes, and {} are left",
                                    level, size, reader.remaining()));
        }
        const ByteSpan blocks = reader.raw(size);
        texture.levels.emplace_back(blocks.begin(), blocks.end());
    }
    return texture;
}

}  // namespace overfly::dxt
