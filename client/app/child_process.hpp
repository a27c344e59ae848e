#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/base/process.hpp"
#include "common/net/descriptor.hpp"

namespace overfly::app {

/// A Process whose output is read line by line.
class ChildProcess {
public:
    ChildProcess(std::vector<std::string> command, std::string variable);

    /// The lines of its output and its errors since the last call. Waits this long for the first.
    std::vector<std::string> read_lines(int wait_ms);
    /// As waitpid() gives it, once the last line has been read.
    std::optional<int> status() const { return process_->status(); }

private:
    net::Descriptor output_;
    std::string unfinished_;
    std::optional<Process> process_;
};

}  // namespace overfly::app
