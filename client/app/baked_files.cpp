#include "client/app/baked_files.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "client/app/destination.hpp"
#include "common/base/version.hpp"
#include "common/platform/files.hpp"

namespace overfly::app {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view prefix = "bake-";
constexpr int digits = 16;

/// What people save beside a raster, under its name, and no raster is described by.
bool is_no_sidecar(const fs::path& path) {
    const std::set<fs::path> pictures_and_films{".png", ".jpg", ".gif", ".mp4",
                                                ".mkv", ".mov", ".webm"};
    const ui::FileKind kind = kind_of(path);
    return kind == ui::FileKind::dataset || kind == ui::FileKind::overlay ||
           pictures_and_films.contains(path.extension());
}

/// The files that the baker may read for these rasters.
std::set<fs::path> files_behind(const std::vector<fs::path>& rasters) {
    const auto first_stem = [](const fs::path& path) {
        const std::string name = path.filename();
        return path.parent_path() / name.substr(0, name.find('.'));
    };
    std::set<fs::path> files;
    std::set<fs::path> stems;
    std::set<fs::path> folders;
    std::error_code error;
    for (const fs::path& raster : rasters) {
        stems.insert(first_stem(raster));
        folders.insert(raster.parent_path());
        files.insert(raster);
        for (fs::recursive_directory_iterator
                 entry(raster, fs::directory_options::skip_permission_denied, error),
             end;
             entry != end; entry.increment(error)) {
            files.insert(entry->path());
        }
    }
    for (const fs::path& folder : folders) {
        for (fs::directory_iterator entry(folder, error), end; entry != end;
             entry.increment(error)) {
            if (stems.contains(first_stem(entry->path())) && !is_no_sidecar(entry->path()))
                files.insert(entry->path());
        }
    }
    return files;
}

bool is_bake(const std::string& name) {
    return name.starts_with(prefix) && name.find(".overfly") == prefix.size() + digits;
}

}  // namespace

fs::path baked_name(const navigation::LayerOrigin& origin, bool codebooks) {
    std::string facts = fmt::format("{} {} {}", version(), origin.sample, codebooks);
    for (const fs::path& raster : origin.rasters) facts += '\0' + raster.string();
    for (const std::string& answer : origin.answers) facts += '\0' + answer;
    for (const fs::path& file : files_behind(origin.rasters)) {
        const std::optional<platform::FileStamp> stamp = platform::stamp_of(file);
        if (!stamp) continue;
        facts += fmt::format("\n{} {} {} {}.{}", file.string(), stamp->inode, stamp->size_bytes,
                             stamp->written_s, stamp->written_ns);
    }
    return fmt::format("{}{:0{}x}.overfly", prefix, std::hash<std::string>{}(facts), digits);
}

void prune_bakes(const fs::path& kept, std::uint64_t limit_bytes) {
    platform::mark_as_used(kept);

    struct Found {
        fs::path path;
        std::int64_t used;
        std::uint64_t bytes;
    };
    std::vector<Found> others;
    std::uint64_t total_bytes = 0;
    std::error_code error;
    for (fs::directory_iterator entry(kept.parent_path(), error), end; entry != end;
         entry.increment(error)) {
        const std::optional<platform::FileStamp> stamp = platform::stamp_of(entry->path());
        if (!is_bake(entry->path().filename()) || !stamp) continue;
        total_bytes += stamp->size_bytes;
        if (entry->path() == kept) continue;
        others.push_back({entry->path(), platform::last_use_s(entry->path()), stamp->size_bytes});
    }
    std::ranges::sort(others, {}, &Found::used);
    for (const Found& other : others) {
        if (total_bytes > limit_bytes && fs::remove(other.path, error)) total_bytes -= other.bytes;
    }
}

}  // namespace overfly::app
