#pragma once

#include "common/platform/process.hpp"

namespace overfly::desktop {

/// One run of overfly-data, which does for the viewer what takes GDAL. Destroying it ends that.
/// Every function throws Error, with the program's own message if it has failed.
class DataTool {
public:
    explicit DataTool(std::vector<std::string> arguments);

    /// Whether it has ended well. It does not wait.
    bool is_done() { return follow(0); }
    /// Waits for its end, and returns the lines that it has written.
    std::vector<std::string> finish();

private:
    bool follow(int wait_ms);

    std::optional<platform::Process> process_;
    std::vector<std::string> lines_;
};

}  // namespace overfly::desktop
