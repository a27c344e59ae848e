#pragma once

#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "common/net/descriptor.hpp"

namespace overfly::app {

/// Another program, started with no shell. It is ended if it outlives this object.
class ChildProcess {
public:
    /// A program with no slash in its name is looked for on the PATH. `variable`, as NAME=value,
    /// is added to its environment. Throws std::system_error.
    ChildProcess(std::vector<std::string> command, std::string variable);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// The lines of its output and its errors since the last call. Waits this long for the first.
    std::vector<std::string> read_lines(int wait_ms);
    /// As waitpid() gives it, once the last line has been read.
    std::optional<int> status() const { return status_; }

private:
    void reap();

    pid_t id_ = 0;
    net::Descriptor output_;
    std::string unfinished_;
    std::optional<int> status_;
};

}  // namespace overfly::app
