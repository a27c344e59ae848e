#include "baker/dxt_tool/files.hpp"

#include <cerrno>
#include <cstring>
#include <fstream>

#include <unistd.h>

#include "common/base/error.hpp"
#include "common/dxt/dds.hpp"
#include "common/picture/picture_file.hpp"

namespace overfly::dxt_tool {
namespace {

namespace fs = std::filesystem;

Bytes read_start(const Path& path, std::uintmax_t most_bytes) {
    std::error_code error;
    if (fs::exists(path, error) && !fs::is_regular_file(path, error))
        throw Error("cannot open {}: it is not a regular file", path.string());
    const std::uintmax_t size = fs::file_size(path, error);
    if (error) throw Error("cannot open {}: {}", path.string(), error.message());
    Bytes bytes(std::min(size, most_bytes));
    std::ifstream file(path, std::ios::binary);
    if (!file.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes)))
        throw Error("cannot read {}: {}", path.string(), std::strerror(errno));
    return bytes;
}

}  // namespace

dxt::Texture read_texture(const Path& path) {
    return dxt::read_dds(read_start(path, UINTMAX_MAX), path.string());
}

Image read_image(const Path& path) {
    if (dxt::is_dds(read_start(path, 4))) return dxt::decode_level(read_texture(path), 0);
    Image image = picture::read_picture(path);
    if (image.empty()) throw Error("{} has no pixels", path.string());
    return image;
}

OutputFile::OutputFile(const Path& path, const Path& input) : path_(path), draft_(path) {
    std::error_code ignored;
    if (fs::equivalent(path, input, ignored))
        throw Error("{} is the input; choose another name for the output", path.string());
    if (fs::is_directory(path, ignored))
        throw Error("cannot write {}: it is a folder", path.string());
    if (fs::exists(path, ignored)) {
        if (!fs::is_regular_file(path, ignored)) return;
        path_ = fs::canonical(path);  // A link stays a link.
        if (access(path_.c_str(), W_OK) != 0)
            throw Error("cannot write {}: {}", path.string(), std::strerror(errno));
    }
    draft_ = path_.parent_path() / fmt::format(".overfly-dxt-{}.part", getpid());
    if (!std::ofstream(draft_))
        throw Error("cannot write {}: {}", path.string(), std::strerror(errno));
    // Until there is something to write, an interruption should leave nothing behind.
    fs::remove(draft_, ignored);
}

OutputFile::~OutputFile() {
    std::error_code ignored;
    if (draft_ != path_) fs::remove(draft_, ignored);
}

std::size_t OutputFile::commit_dds(const dxt::Texture& texture) {
    std::ofstream file(draft_, std::ios::binary);
    std::size_t size = 0;
    const auto append = [&](const Bytes& bytes) {
        file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
        size += bytes.size();
    };
    append(dxt::dds_header(texture));
    for (const Bytes& level : texture.levels) append(level);
    file.close();
    if (!file) throw Error("cannot write {}: {}", path_.string(), std::strerror(errno));
    move_into_place();
    return size;
}

void OutputFile::commit_png(const Image& image) {
    try {
        picture::write_png(draft_, image);
    } catch (const Error& error) {
        // The user knows nothing of the draft.
        std::string message = error.what();
        if (const std::size_t at = message.find(draft_.string()); at != message.npos)
            message.replace(at, draft_.string().size(), path_.string());
        throw Error("{}", message);
    }
    move_into_place();
}

void OutputFile::move_into_place() {
    std::error_code error;
    if (draft_ == path_) return;
    if (const fs::file_status old = fs::status(path_, error); fs::exists(old))
        fs::permissions(draft_, old.permissions(), error);
    fs::rename(draft_, path_, error);
    if (error) throw Error("cannot write {}: {}", path_.string(), error.message());
}

}  // namespace overfly::dxt_tool
