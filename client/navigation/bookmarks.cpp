#include "client/navigation/bookmarks.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace overfly::navigation {

std::string dataset_file_name(const dataset::Grid& grid, std::string_view title) {
    Bytes identity;
    for (const double number : grid.transform) ByteWriter(identity).f64(number);
    const std::string_view text = grid.pipeline.empty() ? title : grid.pipeline;
    identity.insert(identity.end(), text.begin(), text.end());
    return fmt::format("{:016x}.json", hash_bytes(identity));
}

void Bookmarks::load() {
    std::error_code error;
    const bool absent = !std::filesystem::exists(file_, error) && !error;
    entries_ = absent ? std::vector<PoseEntry>() : read_poses(file_, PoseFile::bookmarks, world_);
}

void Bookmarks::add(std::string_view name, const camera::Pose& pose) {
    load();
    name.remove_prefix(std::min(name.find_first_not_of(' '), name.size()));
    name = name.substr(0, name.find_last_not_of(' ') + 1);
    std::string unique = name.empty() ? "View 1" : std::string(name);
    for (int number = 2; std::ranges::count(entries_, unique, &PoseEntry::name) > 0; ++number)
        unique = fmt::format("{} {}", name.empty() ? "View" : name, number);
    std::vector<PoseEntry> entries = entries_;
    entries.push_back({.pose = pose, .name = unique});
    store(std::move(entries));
}

void Bookmarks::remove(const PoseEntry& entry) {
    // Loading ends the life of an entry of ours.
    const std::vector<PoseEntry> unwanted{entry};
    load();
    std::vector<PoseEntry> entries = entries_;
    std::erase(entries, unwanted.front());
    store(std::move(entries));
}

void Bookmarks::store(std::vector<PoseEntry> entries) {
    if (file_.empty()) throw Error("there is no folder to keep bookmarks in; set HOME");
    write_poses(file_, PoseFile::bookmarks, world_, entries);
    entries_ = std::move(entries);
}

}  // namespace overfly::navigation
