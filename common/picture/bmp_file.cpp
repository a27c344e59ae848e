#include "common/picture/bmp_file.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <fstream>

#include "common/base/bytes.hpp"
#include "common/base/error.hpp"

namespace overfly::picture {
namespace {

static_assert(std::endian::native == std::endian::little, "words are read as they lie in the file");

constexpr int most_bmp_side = 1 << 24;
constexpr std::uint32_t file_header_bytes = 14;
/// Values of the header's field for the compression.
constexpr std::uint32_t plain_pixels = 0;
constexpr std::uint32_t masked_pixels = 3;
constexpr std::uint32_t alpha_mask = 0xff000000;
/// Rows are read in pieces that stay in the processor's cache.
constexpr std::size_t piece_bytes = 1 << 17;

std::uint32_t word_at(const std::uint8_t* bytes) {
    std::uint32_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

/// Reads one byte past a last pixel of three.
void convert_row(const std::uint8_t* from, int pixel_bytes, bool has_alpha, std::span<Rgba> to) {
    const std::uint32_t opaque = has_alpha ? 0 : alpha_mask;
    for (Rgba& pixel : to) {
        pixel = std::bit_cast<Rgba>(std::rotr(__builtin_bswap32(word_at(from)), 8) | opaque);
        from += pixel_bytes;
    }
}

}  // namespace

std::optional<BmpFile> BmpFile::open(const std::filesystem::path& path) {
    std::error_code error;
    const std::uintmax_t file_bytes = std::filesystem::file_size(path, error);
    std::array<std::uint8_t, 70> header{};
    if (error || !std::ifstream(path, std::ios::binary)
                      .read(reinterpret_cast<char*>(header.data()), header.size())) {
        return std::nullopt;
    }
    const auto field = [&](int at) { return word_at(&header[at]); };
    const std::uint32_t info_bytes = field(14);
    const std::int64_t width = static_cast<std::int32_t>(field(18));
    const std::int64_t height = static_cast<std::int32_t>(field(22));
    const std::uint32_t planes = field(26) & 0xffff;
    const std::uint32_t bits = field(26) >> 16;
    const bool has_masks = info_bytes == 108 || info_bytes == 124;
    const bool masked = field(30) == masked_pixels && has_masks && bits == 32 &&
                        field(54) == 0xff0000 && field(58) == 0xff00 && field(62) == 0xff &&
                        (field(66) == alpha_mask || field(66) == 0);
    const bool plain =
        field(30) == plain_pixels && (bits == 24 || bits == 32) && (info_bytes == 40 || has_masks);
    if (header[0] != 'B' || header[1] != 'M' || planes != 1 || !(plain || masked) || width < 1 ||
        height == 0 || std::max(width, std::abs(height)) > most_bmp_side ||
        field(10) < file_header_bytes + info_bytes) {
        return std::nullopt;
    }

    BmpFile file;
    file.path_ = path;
    file.pixels_at_ = field(10);
    file.width_ = static_cast<int>(width);
    file.height_ = static_cast<int>(std::abs(height));
    file.pixel_bytes_ = static_cast<int>(bits / 8);
    file.bottom_up_ = height > 0;
    if (file.pixels_at_ + file.row_bytes() * file.height_ > file_bytes) return std::nullopt;
    file.has_alpha_ = masked ? field(66) != 0 : bits == 32;
    // With no mask to say so, a fourth byte that is 0 everywhere is only padding.
    if (plain && file.has_alpha_) file.has_alpha_ = file.has_any_alpha_set();
    return file;
}

std::size_t BmpFile::row_bytes() const {
    return (static_cast<std::size_t>(width_) * pixel_bytes_ + 3) / 4 * 4;
}

bool BmpFile::has_any_alpha_set() const {
    const int step = static_cast<int>(piece_bytes / row_bytes()) + 1;
    for (int y = 0; y < height_; y += step) {
        const Image rows = read_rows(y, std::min(step, height_ - y));
        if (std::ranges::any_of(rows.values(), &Rgba::a)) return true;
    }
    return false;
}

Image BmpFile::read_rows(int first, int count) const {
    assert(first >= 0 && count >= 0 && first + count <= height_);
    Image image(width_, count);
    std::ifstream file(path_, std::ios::binary);
    const std::size_t first_stored = bottom_up_ ? height_ - first - count : first;
    file.seekg(static_cast<std::streamoff>(pixels_at_ + first_stored * row_bytes()));
    const int step = std::min(static_cast<int>(piece_bytes / row_bytes()) + 1, count);
    Bytes piece(step * row_bytes() + 1);
    for (int done = 0; done < count; done += step) {
        const int rows = std::min(step, count - done);
        if (!file.read(reinterpret_cast<char*>(piece.data()),
                       static_cast<std::streamsize>(rows * row_bytes()))) {
            throw Error("cannot read {}: it has changed, or its disk has failed", path_.string());
        }
        for (int i = 0; i < rows; ++i) {
            const int y = bottom_up_ ? count - 1 - done - i : done + i;
            convert_row(&piece[i * row_bytes()], pixel_bytes_, has_alpha_,
                        {image.row(y), static_cast<std::size_t>(width_)});
        }
    }
    return image;
}

}  // namespace overfly::picture
