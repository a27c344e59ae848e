#include "client/ui/file_browser.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include <fmt/format.h>

#include "client/ui/dialogs.hpp"
#include "client/ui/gui.hpp"
#include "client/ui/widgets.hpp"
#include "common/base/names.hpp"

namespace overfly::ui {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_entries = 20'000;

std::string detail_of(const fs::directory_entry& entry, FileKind kind) {
    if (kind == FileKind::folder) return "›";
    std::error_code error;
    const std::uintmax_t bytes = entry.file_size(error);
    const char* name = kind == FileKind::scene     ? "Scene · "
                       : kind == FileKind::dataset ? "Dataset · "
                       : kind == FileKind::raster  ? "Raster · "
                       : kind == FileKind::overlay ? "Overlay or path · "
                                                   : "";
    return error ? "" : name + size_text(static_cast<double>(bytes));
}

}  // namespace

FileBrowser::FileBrowser(const fs::path& folder, fs::path home,
                         std::function<FileKind(const fs::path&)> kind_of)
    : folder_(folder.empty() ? "/" : folder),
      home_(std::move(home)),
      kind_of_(std::move(kind_of)) {}

void FileBrowser::enter(const fs::path& folder) {
    std::error_code error;
    fs::directory_iterator entry(folder, error);
    if (error) return complain(fmt::format("cannot open {}: {}", folder.string(), error.message()));
    const fs::path real = fs::canonical(folder, error);
    folder_ = error ? folder : real;
    typed_ = folder_ / "";
    complaint_.clear();
    entries_.clear();
    entered_ = true;
    for (; entry != fs::directory_iterator(); entry.increment(error)) {
        if (entries_.size() == max_entries) {
            complain(
                fmt::format("only {} entries are listed. Type the file's name above", max_entries));
            break;
        }
        const std::string name = entry->path().filename();
        std::error_code ignored;
        const FileKind kind = entry->is_directory(ignored) ? FileKind::folder : kind_of_(name);
        if (shows_all_ || (kind != FileKind::other && !name.starts_with('.')))
            entries_.push_back({name, kind, detail_of(*entry, kind)});
    }
    std::ranges::sort(entries_, [](const Entry& a, const Entry& b) {
        if (a.kind != b.kind) return a.kind < b.kind;
        return strverscmp(lower_case(a.name).c_str(), lower_case(b.name).c_str()) < 0;
    });
}

void FileBrowser::select(Entry& entry, bool twice) {
    const auto gathers = [](const Entry& one) {
        return one.kind != FileKind::folder && one.kind != FileKind::overlay;
    };
    const bool selected = twice || !gathers(entry) || !entry.selected;
    for (Entry& other : entries_) other.selected &= gathers(entry) && gathers(other);
    entry.selected = selected;
}

bool FileBrowser::lay_out_entries() {
    if (ImGui::IsMouseClicked(ImGuiMouseButton_Left))
        second_click_ = ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left);
    List list("##entries", Card::list_height_px(20, 15));
    if (std::exchange(entered_, false)) ImGui::SetScrollY(0);
    if (entries_.empty()) list.remark("No datasets, rasters or tracks here");
    bool opens = false;
    for (Entry& entry : entries_) {
        if (!list.row(entry.name, entry.detail, entry.selected)) continue;
        select(entry, second_click_);
        opens = second_click_;
    }
    return opens;
}

std::optional<std::vector<std::string>> FileBrowser::take_typed() {
    if (typed_.find("://") != std::string::npos) return std::vector{typed_};
    const fs::path path = folder_ / typed_path(typed_);
    std::error_code error;
    if (!fs::is_directory(path, error)) return std::vector{path.string()};
    enter(path);
    return std::nullopt;
}

std::optional<std::vector<std::string>> FileBrowser::take_selected() {
    std::vector<std::string> paths;
    for (Entry& entry : entries_) {
        if (!entry.selected) continue;
        if (entry.kind == FileKind::folder) {
            enter(folder_ / entry.name);
            return std::nullopt;
        }
        paths.push_back(folder_ / entry.name);
        // A dataset that fails to open must not come along with the next choice.
        entry.selected = entry.kind == FileKind::raster;
    }
    return paths.empty() ? take_typed() : paths;
}

std::optional<std::vector<std::string>> FileBrowser::lay_out() {
    const Card card("##files", "Open a file", 40);
    if (ImGui::Button("Up")) enter(folder_.parent_path());
    ImGui::SameLine();
    if (ImGui::Button("Home")) enter(home_);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (ImGui::IsWindowAppearing()) focus_next_field();
    const bool typed = field("##path", "A folder or a file", typed_);

    bool opens = lay_out_entries();
    opens |= !typed && key_pressed(ImGuiKey_Enter);
    const auto rasters = std::ranges::count_if(entries_, [](const Entry& entry) {
        return entry.selected && entry.kind == FileKind::raster;
    });
    if (complaint_.empty()) {
        note(
            "Click several rasters, such as elevation and its orthophotos, to bake them together.");
    } else {
        paragraph(as_sentence(complaint_), colours::warning);
    }
    opens |= primary_button(rasters > 0 ? "Bake and fly" : "Open", {em(8), 0});
    ImGui::SameLine();
    if (Card::leave_button("Cancel")) return std::vector<std::string>{};
    ImGui::SameLine(0, em(1.5F));
    if (ImGui::Checkbox("All files", &shows_all_)) refresh();
    if (typed) return take_typed();
    return opens ? take_selected() : std::nullopt;
}

}  // namespace overfly::ui
