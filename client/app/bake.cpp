#include "client/app/bake.hpp"

#include <algorithm>
#include <sstream>

#include "client/app/baked_files.hpp"
#include "client/desktop/address.hpp"
#include "common/base/error.hpp"
#include "common/base/percent_encoding.hpp"
#include "common/platform/terminal.hpp"
#include "common/platform/user_folders.hpp"
#include "common/text/text_file.hpp"

namespace overfly::app {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view failure_prefix = "overfly-data: ";
constexpr std::size_t max_remarks = 6;

std::vector<std::string> command_for(const navigation::LayerOrigin& origin, bool codebooks,
                                     const fs::path& dataset) {
    // The output's name is one of our own making, in our own folder.
    std::vector<std::string> command{platform::program_beside_this_one("overfly-data"),
                                     origin.sample ? "sample" : "bake",
                                     "--progress-lines",
                                     "--force",
                                     "-o",
                                     dataset};
    if (origin.sample) return command;
    command.push_back("--title=" + text::to_utf8(origin.name()));
    if (codebooks) command.emplace_back("--codebooks");
    command.insert(command.end(), origin.rasters.begin(), origin.rasters.end());
    command.insert(command.end(), origin.answers.begin(), origin.answers.end());
    return command;
}

/// A label and its flags, between tabs.
ui::Question::Choice read_choice(std::istream& fields) {
    std::string field;
    std::getline(fields >> std::ws, field, '\t');
    ui::Question::Choice choice{text::to_utf8(percent_decoded(field))};
    while (std::getline(fields, field, '\t')) choice.flags.push_back(percent_decoded(field));
    return choice;
}

/// A line of the baker's table, without its padding or the flag that would change it.
std::string as_remark(const std::string& line) {
    std::istringstream words(line.substr(0, line.rfind("  [--")));
    std::string remark;
    for (std::string word; words >> word;) remark.append(remark.empty() ? "" : " ").append(word);
    return remark;
}

}  // namespace

Bake::Bake(const navigation::LayerOrigin& origin, const Options& options)
    : cache_limit_bytes_(options.link.cache_limit_bytes) {
    fs::path folder =
        options.link.cache_folder.empty() ? platform::cache_folder() : options.link.cache_folder;
    if (!options.link.use_cache || folder.empty()) folder = scratch_.path();
    folder = fs::absolute(folder) / "baked";
    const bool codebooks = !origin.sample && options.bakes_codebooks;
    dataset_ = folder / baked_name(origin, codebooks);

    // The files that a VRT names may have changed with no sign of it here.
    const auto indirect = [](const fs::path& raster) { return raster.extension() == ".vrt"; };
    std::error_code error;
    if (fs::exists(dataset_, error) && std::ranges::none_of(origin.rasters, indirect)) {
        prune_bakes(dataset_, cache_limit_bytes_);
        return;
    }
    for (const fs::path& raster : origin.rasters) {
        if (!fs::exists(fs::status(raster, error)))
            throw Error("cannot open {}: {}", raster.string(), error.message());
    }
    fs::create_directories(folder, error);
    if (error) {
        throw Error("cannot bake into {}: {}. Name another folder with --cache-dir",
                    folder.string(), error.message());
    }
    try {
        baker_.emplace(command_for(origin, codebooks, dataset_),
                       "TMPDIR=" + scratch_.path().string());
        baker_->close_input();
    } catch (const std::system_error& cause) {
        throw Error(
            "{} must be baked, but overfly-data cannot be started ({}). Install overfly-data",
            origin.name(), cause.code().message());
    }
}

void Bake::take(const std::string& line) {
    std::istringstream words(line);
    std::string first;
    double percent = 0;
    if (!failure_.empty()) {
        failure_ += '\n' + line;
    } else if (line.starts_with(failure_prefix)) {
        failure_ = line.substr(failure_prefix.size());
    } else if (words >> first && first == "progress" && words >> percent >> progress_.left_s) {
        progress_.share = percent / 100;
        std::getline(words >> std::ws, progress_.task);
    } else if (first == "question") {
        std::string asked;
        std::getline(words >> std::ws, asked);
        question_ = ui::Question{text::to_utf8(percent_decoded(asked))};
    } else if (first == "choice" && question_) {
        question_->choices.push_back(read_choice(words));
    } else if (!line.empty()) {
        fmt::print(stderr, "{}\n", line);
        if (line.find("(assumed") != std::string::npos && progress_.remarks.size() < max_remarks)
            progress_.remarks.push_back(ui::as_sentence(as_remark(line)));
    }
}

bool Bake::follow(int wait_ms) {
    if (!baker_) return false;
    const std::vector<std::string> lines = baker_->read_lines(wait_ms);
    for (const std::string& line : lines) take(line);
    const std::optional<platform::Process::Exit> exit = baker_->exit();
    if (!exit) return !lines.empty();
    baker_.reset();
    if (!exit->signal.empty()) {
        throw Error("overfly-data was ended by a signal ({}). Try again, and the bake resumes",
                    exit->signal);
    }
    if (exit->code != 0) {
        if (failure_.empty()) throw Error("overfly-data failed with code {}", exit->code);
        throw Error("{}", failure_);
    }
    prune_bakes(dataset_, cache_limit_bytes_);
    return true;
}

void Bake::finish() {
    const platform::ProgressLine line;
    while (!done()) {
        follow(/*wait_ms=*/-1);
        if (progress_.share)
            line.show(fmt::format("{} {:.0f} %", progress_.task, 100 * *progress_.share));
    }
}

BakedLayers::BakedLayers(const Options& options) : sources{{}, options.destination.scene.stacking} {
    for (const navigation::LayerOrigin& origin : options.destination.scene.layers) {
        if (origin.dataset.empty()) bakes.emplace_back(origin, options).finish();
        sources.layers.push_back(
            source_of(origin, origin.dataset.empty() ? &bakes.back() : nullptr, options));
    }
}

desktop::SourceOptions source_of(const navigation::LayerOrigin& origin, const Bake* baked,
                                 const Options& options) {
    desktop::SourceOptions source = options.link;
    source.source = baked ? baked->dataset().string() : origin.dataset;
    source.token = options.tokens.of(source.source);
    return source;
}

}  // namespace overfly::app
