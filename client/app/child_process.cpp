#include "client/app/child_process.hpp"

#include <array>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

namespace overfly::app {

ChildProcess::ChildProcess(std::vector<std::string> command, std::string variable) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category());
    output_ = net::Descriptor(ends[0]);
    const net::Descriptor input(ends[1]);

    process_.emplace(std::move(command),
                     Process::Streams{.output = input.get(), .errors = input.get()},
                     std::move(variable));
}

std::vector<std::string> ChildProcess::read_lines(int wait_ms) {
    pollfd waiting{.fd = output_.get(), .events = POLLIN};
    if (status() || poll(&waiting, 1, wait_ms) <= 0) return {};
    std::array<char, 65'536> buffer;
    const ssize_t count = read(output_.get(), buffer.data(), buffer.size());
    if (count > 0) unfinished_.append(buffer.data(), count);
    if (count == 0) {
        if (!unfinished_.empty()) unfinished_ += '\n';
        process_->wait();
    }
    std::vector<std::string> lines;
    for (std::size_t end = 0; (end = unfinished_.find('\n')) != std::string::npos;) {
        lines.push_back(unfinished_.substr(0, end));
        unfinished_.erase(0, end + 1);
    }
    return lines;
}

}  // namespace overfly::app
