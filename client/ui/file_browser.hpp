#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace overfly::ui {

/// In the order in which they are listed.
enum class FileKind { folder, dataset, raster, overlay, other };

/// A card for choosing an overlay, or any number of datasets and rasters.
class FileBrowser {
public:
    /// `kind_of` is never asked about a folder.
    FileBrowser(const std::filesystem::path& folder, std::filesystem::path home,
                std::function<FileKind(const std::filesystem::path&)> kind_of);

    /// The choice, in the frame in which it is made; an empty one if the user leaves.
    std::optional<std::vector<std::string>> lay_out();
    void refresh() { enter(folder_); }
    /// Shows why a choice was refused.
    void complain(std::string message) { complaint_ = std::move(message); }

private:
    struct Entry {
        std::string name;
        FileKind kind;
        std::string detail;
        bool selected = false;
    };

    void enter(const std::filesystem::path& folder);
    void select(Entry& entry, bool twice);
    /// True on a double click.
    bool lay_out_entries();
    /// These enter a folder, or return files.
    std::optional<std::vector<std::string>> take_typed();
    std::optional<std::vector<std::string>> take_selected();

    std::filesystem::path folder_;
    std::filesystem::path home_;
    std::function<FileKind(const std::filesystem::path&)> kind_of_;
    std::vector<Entry> entries_;
    std::string typed_;
    std::string complaint_;
    bool shows_all_ = false;
    bool entered_ = false;
    bool second_click_ = false;
};

}  // namespace overfly::ui
