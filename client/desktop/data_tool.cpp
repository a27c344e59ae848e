#include "client/desktop/data_tool.hpp"

#include <algorithm>
#include <system_error>

#include "common/base/error.hpp"
#include "common/platform/files.hpp"
#include "common/platform/user_folders.hpp"

namespace overfly::desktop {

DataTool::DataTool(std::vector<std::string> arguments) try {
    arguments.insert(arguments.begin(), platform::program_beside_this_one("overfly-data"));
    process_.emplace(std::move(arguments));
    process_->close_input();
} catch (const std::system_error& cause) {
    throw Error("that takes overfly-data, which cannot be started ({}). Install overfly-data",
                cause.code().message());
}

std::vector<std::string> DataTool::finish() {
    while (!follow(/*wait_ms=*/-1)) {
    }
    return lines_;
}

bool DataTool::follow(int wait_ms) {
    std::ranges::move(process_->read_lines(wait_ms), std::back_inserter(lines_));
    if (!process_->exit() || process_->exit()->succeeded()) return process_->exit().has_value();
    constexpr std::string_view prefix = "overfly-data: ";
    const auto failure = std::ranges::find_if(
        lines_, [&](const std::string& line) { return line.starts_with(prefix); });
    throw Error("{}", failure == lines_.end() ? "overfly-data has stopped with no message"
                                              : failure->substr(prefix.size()));
}

}  // namespace overfly::desktop
