#include "server/core/library.hpp"

#include <algorithm>

#include <sys/stat.h>

#include "common/base/error.hpp"

namespace overfly::server {
namespace {

namespace fs = std::filesystem;

constexpr int most_doublings = 10;

bool lies_within(const fs::path& path, const fs::path& folder) {
    std::error_code error;
    const fs::path relative = fs::relative(path, folder, error);
    return !error && !relative.empty() && *relative.begin() != "..";
}

/// Unlike the time of the last write, this moves when a file is made readable.
std::int64_t status_changed_ns(const fs::path& path) {
    struct stat status {};
    stat(path.c_str(), &status);
    return status.st_ctim.tv_sec * 1'000'000'000 + status.st_ctim.tv_nsec;
}

}  // namespace

Library::Library(std::vector<fs::path> paths, const Log& log, Metrics& metrics)
    : paths_(std::move(paths)), log_(log), metrics_(metrics) {
    const Listing listing = list_files();
    if (!listing.clashes.empty()) throw Error("{}", listing.clashes.front());
    if (!listing.complete) throw Error("{}", listing.complaints.back());
    for (const fs::path& path : paths_) {
        std::error_code error;
        if (!fs::is_directory(path, error)) load(path.stem(), path);
    }
    rescan();
}

std::shared_ptr<Edition> Library::find(const std::string& name) const {
    const std::lock_guard lock(mutex_);
    const auto found = editions_.find(name);
    return found == editions_.end() ? nullptr : found->second;
}

std::vector<std::shared_ptr<Edition>> Library::all() const {
    const std::lock_guard lock(mutex_);
    std::vector<std::shared_ptr<Edition>> result;
    result.reserve(editions_.size());
    for (const auto& [name, edition] : editions_) result.push_back(edition);
    return result;
}

void Library::rescan() {
    Listing listing = list_files();
    std::vector<std::string>& complaints = listing.complaints;
    complaints.insert(complaints.end(), listing.clashes.begin(), listing.clashes.end());
    for (const std::string& complaint : complaints) {
        if (std::ranges::count(last_complaints_, complaint) > 0) continue;
        log_.write(Log::Level::warning, "file_skipped", {{"reason", complaint}});
    }
    last_complaints_ = complaints;

    for (const auto& [name, path] : listing.files) refresh(name, path);
    std::erase_if(failures_, [&](const auto& each) { return !listing.files.contains(each.first); });
    // A folder that cannot be read just now has not lost its files.
    if (!listing.complete) return;
    for (const auto& edition : all()) {
        if (listing.files.contains(edition->name())) continue;
        publish(edition->name(), nullptr);
        log_.write(Log::Level::info, "dataset_removed", {{"dataset", edition->name()}});
    }
}

Library::Listing Library::list_files() const {
    Listing listing;
    for (const fs::path& path : paths_) {
        std::error_code error;
        if (fs::is_directory(path, error)) {
            list_folder(path, listing);
        } else if (fs::exists(path, error)) {
            add_file(path, listing);
        }
    }
    return listing;
}

void Library::list_folder(const fs::path& folder, Listing& listing) {
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
        const fs::path& path = entry->path();
        std::error_code ignored;
        if (path.extension() != ".overfly" || path.filename().string().starts_with('.') ||
            !entry->is_regular_file(ignored)) {
            continue;
        }
        if (entry->is_symlink(ignored) && !lies_within(path, folder)) {
            listing.complaints.push_back(fmt::format(
                "{} is a link that leads out of its folder. To serve it, name it as a file",
                path.string()));
        } else {
            add_file(path, listing);
        }
    }
    if (!error) return;
    listing.complete = false;
    listing.complaints.push_back(
        fmt::format("cannot read the folder {}: {}", folder.string(), error.message()));
}

void Library::add_file(const fs::path& path, Listing& listing) {
    const auto [place, is_new] = listing.files.emplace(path.stem(), path);
    std::error_code error;
    if (is_new || fs::equivalent(place->second, path, error)) return;
    listing.clashes.push_back(fmt::format("{} and {} would both be called {}. Rename one",
                                          place->second.string(), path.string(), place->first));
}

void Library::refresh(const std::string& name, const fs::path& path) {
    const FileStamp stamp = FileStamp::of(path);
    const std::shared_ptr<Edition> current = find(name);
    if (current && current->stamp() == stamp) {
        if (current->take_read_failure()) reopen(name, path);
        return;
    }

    // A failure may pass with no change to the file, as when descriptors run out.
    Failure& failure = failures_[name];
    const std::int64_t changed_ns = status_changed_ns(path);
    if (failure.stamp != stamp || failure.changed_ns != changed_ns) failure = {stamp, changed_ns};
    if (failure.scans_to_wait-- > 0) return;
    try {
        load(name, path);
        failures_.erase(name);
    } catch (const std::exception& error) {
        failure.scans_to_wait = 1 << std::min(failure.attempts, most_doublings);
        if (failure.attempts++ > 0) return;
        ++metrics_.datasets_rejected;
        log_.write(Log::Level::warning, current ? "replacement_rejected" : "dataset_rejected",
                   {{"dataset", name}, {"reason", error.what()}});
    }
}

// A killed update may leave the file as it was, beside a journal that bars every reader until it
// has been rolled back. Opening the file does that, where the server may write.
void Library::reopen(const std::string& name, const fs::path& path) const {
    try {
        dataset::DatasetFile::open(path);
    } catch (const Error& error) {
        log_.write(Log::Level::error, "reopen_failed",
                   {{"dataset", name}, {"reason", error.what()}});
    }
}

void Library::load(const std::string& name, const fs::path& path) {
    auto edition = std::make_shared<Edition>(name, path);
    const std::shared_ptr<Edition> current = find(name);
    // Reading it all takes time, which is worth it only while there is a sound version to lose.
    if (current && !current->overwritten()) edition->verify(stopping_);
    const std::string generation = fmt::format("{:016x}", edition->generation());
    publish(name, std::move(edition));
    ++metrics_.datasets_loaded;
    log_.write(Log::Level::info, current ? "dataset_replaced" : "dataset_added",
               {{"dataset", name}, {"generation", generation}});
}

void Library::publish(const std::string& name, std::shared_ptr<Edition> edition) {
    const std::shared_ptr<Edition> old = find(name);
    const std::lock_guard lock(mutex_);
    if (edition) {
        editions_[name] = std::move(edition);
    } else {
        editions_.erase(name);
    }
    if (old) old->retire();
}

}  // namespace overfly::server
