#pragma once

#include <filesystem>

#include "client/navigation/pose_file.hpp"
#include "common/dataset/manifest.hpp"

namespace overfly::navigation {

/// A name for a file that belongs to a dataset, such as its bookmarks. It follows from the
/// dataset's grid, so it is the same for a file and a server, and after an update. Grids with no
/// CRS are often alike, so there the dataset's title counts too.
std::string dataset_file_name(const dataset::Grid& grid, std::string_view title);

/// Named views of one dataset. Each change reads the file afresh and writes it at once, so that two
/// windows keep each other's, and a file that cannot be read is never written over.
class Bookmarks {
public:
    Bookmarks(std::filesystem::path file, geo::World world)
        : file_(std::move(file)), world_(world) {}

    const std::vector<PoseEntry>& all() const { return entries_; }

    /// These throw Error, and then change nothing.
    void load();
    /// A name that is empty or taken gets a number.
    void add(std::string_view name, const camera::Pose& pose);
    void remove(const PoseEntry& entry);

private:
    void store(std::vector<PoseEntry> entries);

    std::filesystem::path file_;
    geo::World world_;
    std::vector<PoseEntry> entries_;
};

}  // namespace overfly::navigation
