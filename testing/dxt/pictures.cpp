#include "testing/dxt/pictures.hpp"

#include <set>

#include <stb_image_write.h>

#include "common/base/bytes.hpp"
#include "common/base/error.hpp"
#include "common/picture/picture_file.hpp"
#include "testing/support/places.hpp"

namespace overfly::testing {

std::vector<Image> read_pictures(const std::string& folder) {
    const std::filesystem::path path = real_data(folder);
    std::set<std::filesystem::path> files;
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator(path, absent)) {
        if (entry.path().extension() == ".png") files.insert(entry.path());
    }
    if (files.empty()) throw Error("no PNG files in {}; set OVERFLY_DATA", path.string());
    std::vector<Image> pictures;
    pictures.reserve(files.size());
    for (const auto& file : files) pictures.push_back(picture::read_picture(file));
    return pictures;
}

void write_bmp(const std::string& path, const Image& image, bool with_alpha) {
    Bytes packed;
    for (const Rgba pixel : image.values()) {
        packed.insert(packed.end(), {pixel.r, pixel.g, pixel.b});
        if (with_alpha) packed.push_back(pixel.a);
    }
    if (!stbi_write_bmp(path.c_str(), image.width(), image.height(), with_alpha ? 4 : 3,
                        packed.data()))
        throw Error("cannot write {}", path);
}

}  // namespace overfly::testing
