#include "common/picture/picture_file.hpp"

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstring>
#include <fstream>
#include <memory>

#include <stb_image.h>
#include <stb_image_write.h>

#include "common/base/bytes.hpp"
#include "common/base/error.hpp"
#include "common/picture/bmp_file.hpp"

namespace overfly::picture {

Image read_picture(const std::filesystem::path& path) {
    if (!std::ifstream(path))
        throw Error("cannot open {}: {}", path.string(), std::strerror(errno));
    if (const std::optional<BmpFile> bmp = BmpFile::open(path))
        return bmp->read_rows(0, bmp->height());
    int width = 0;
    int height = 0;
    const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> pixels(
        stbi_load(path.c_str(), &width, &height, nullptr, 4), stbi_image_free);
    if (!pixels) {
        throw Error("cannot read {} as a PNG, JPEG, BMP or TGA picture: {}", path.string(),
                    stbi_failure_reason());
    }
    Image image(width, height);
    std::memcpy(image.row(0), pixels.get(), image.size_bytes());
    return image;
}

void write_png(const std::filesystem::path& path, const Image& image) {
    // stb counts the bytes of its buffer in an int.
    if ((std::int64_t{4} * image.width() + 1) * image.height() > INT_MAX) {
        throw Error("cannot write {}: {} × {} pixels are too many for a PNG here", path.string(),
                    image.width(), image.height());
    }
    const bool opaque = std::ranges::all_of(image.values(), [](Rgba p) { return p.a == 255; });
    Bytes packed;
    for (const Rgba pixel : image.values()) {
        packed.insert(packed.end(), {pixel.r, pixel.g, pixel.b});
        if (!opaque) packed.push_back(pixel.a);
    }
    // stb ignores failed writes, so the file is ours.
    std::ofstream file(path, std::ios::binary);
    const auto append = [](void* context, void* data, int size) {
        static_cast<std::ofstream*>(context)->write(static_cast<const char*>(data), size);
    };
    const bool encoded =
        file && stbi_write_png_to_func(append, &file, image.width(), image.height(), opaque ? 3 : 4,
                                       packed.data(), 0) != 0;
    file.close();
    if (!encoded || !file) throw Error("cannot write {}: {}", path.string(), std::strerror(errno));
}

}  // namespace overfly::picture
