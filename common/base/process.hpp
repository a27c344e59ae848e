#pragma once

#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

namespace overfly {

/// Another program, started with no shell. It is killed if it outlives this object.
class Process {
public:
    /// Descriptors, with -1 for /dev/null. It inherits no others.
    struct Streams {
        int input = -1;
        int output = -1;
        int errors = -1;
    };

    /// A program with no slash in its name is looked for on the PATH. `variable`, as NAME=value,
    /// is added to its environment. Throws std::system_error.
    Process(std::vector<std::string> command, const Streams& streams, std::string variable = {});
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    /// Blocks until it has ended, and returns the status that waitpid() gives.
    int wait();
    /// Set by wait().
    std::optional<int> status() const { return status_; }

private:
    pid_t id_ = 0;
    std::optional<int> status_;
};

}  // namespace overfly
