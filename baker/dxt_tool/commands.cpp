#include "baker/dxt_tool/commands.hpp"

#include <algorithm>
#include <cctype>
#include <chrono>

#include "baker/dxt_tool/comparison.hpp"
#include "baker/dxt_tool/strips.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"
#include "common/dxt/decoder.hpp"

namespace overfly::dxt_tool {
namespace {

std::string_view describe(dxt::Format format) {
    if (format == dxt::Format::dxt5) return "DXT5";
    return format == dxt::Format::dxt1 ? "DXT1" : "DXT1 with transparent texels";
}

dxt::EncodeOptions options_for(const Image& image, const EncodeSettings& settings) {
    dxt::EncodeOptions options = settings.options;
    options.format = settings.format ? *settings.format : dxt::format_for(image);
    return options;
}

dxt::Texture encode_picture(const Path& input, const EncodeSettings& settings) {
    if (settings.mipmaps == dxt::Mipmaps::none) {
        if (const std::optional<picture::BmpFile> bmp = picture::BmpFile::open(input))
            return encode_in_strips(*bmp, settings.options, settings.format);
    }
    const Image image = read_image(input);
    return dxt::encode_texture(image, options_for(image, settings), settings.mipmaps);
}

/// A picture's name on a file of another kind would mislead, and is often a slip that would
/// overwrite an original.
void check_extension(const Path& output, std::string_view written) {
    const std::string extension = ending_of(output);
    constexpr std::array known{".dds", ".png", ".jpg", ".jpeg", ".bmp", ".tga", ".tif", ".tiff"};
    if (extension != written && std::ranges::find(known, extension) != known.end())
        throw Error("this command writes a {} file; give {} that ending", written, output.string());
}

/// An output that is no file may be standard output itself.
std::FILE* status_stream(const Path& output) {
    return std::filesystem::is_regular_file(output) ? stdout : stderr;
}

}  // namespace

void encode_file(const Path& input, const Path& output, const EncodeSettings& settings) {
    OutputFile file(output, input);
    check_extension(output, ".dds");
    const dxt::Texture texture = encode_picture(input, settings);
    const std::size_t bytes = file.commit_dds(texture);
    fmt::print(status_stream(output), "{}: {}x{}, {}, {} {}, {} bytes, method {}\n",
               output.string(), texture.width, texture.height, describe(texture.format),
               texture.levels.size(), texture.levels.size() == 1 ? "level" : "levels", bytes,
               name(settings.options.method));
}

void decode_file(const Path& input, const Path& output, int level) {
    OutputFile file(output, input);
    check_extension(output, ".png");
    const dxt::Texture texture = read_texture(input);
    if (level >= std::ssize(texture.levels))
        throw Error("{} has no level {}; its last is {}", input.string(), level,
                    texture.levels.size() - 1);
    const Image image = dxt::decode_level(texture, level);
    file.commit_png(image);
    fmt::print(status_stream(output), "{}: {}x{}\n", output.string(), image.width(),
               image.height());
}

void compare_files(const Path& first, const Path& second) {
    const Image a = read_image(first);
    const Image b = read_image(second);
    if (a.width() != b.width() || a.height() != b.height()) {
        throw Error("{} is {}x{} and {} is {}x{}; only pictures of one size can be compared",
                    first.string(), a.width(), a.height(), second.string(), b.width(), b.height());
    }
    fmt::print("{}\n", compare(a, b).summary());
}

void compare_methods(const Path& input, const EncodeSettings& settings) {
    const Image image = read_image(input);
    dxt::EncodeOptions options = options_for(image, settings);
    for (const dxt::Method method : dxt::all_methods) {
        options.method = method;
        const auto start = std::chrono::steady_clock::now();
        const Bytes blocks = dxt::encode(image, options);
        const std::chrono::duration<double, std::milli> time_ms =
            std::chrono::steady_clock::now() - start;
        const Image decoded = dxt::decode(blocks, image.width(), image.height(), options.format);
        fmt::print("{:<12}{:9.1f} ms  {}\n", name(method), time_ms.count(),
                   compare(image, decoded).summary());
    }
}

}  // namespace overfly::dxt_tool
