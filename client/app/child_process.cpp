#include "client/app/child_process.hpp"

#include <array>
#include <csignal>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace overfly::app {

ChildProcess::ChildProcess(std::vector<std::string> command, std::string variable) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category());
    output_ = net::Descriptor(ends[0]);
    const net::Descriptor input(ends[1]);

    std::vector<char*> words(command.size() + 1);
    for (std::size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
    std::vector<char*> variables{variable.data()};
    const std::string name = variable.substr(0, variable.find('=') + 1);
    for (char** entry = environ; *entry; ++entry) {
        if (!std::string_view(*entry).starts_with(name)) variables.push_back(*entry);
    }
    variables.push_back(nullptr);

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, input.get(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, input.get(), STDERR_FILENO);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    const int error = posix_spawnp(&id_, words[0], &files, nullptr, words.data(), variables.data());
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) throw std::system_error(error, std::generic_category());
}

ChildProcess::~ChildProcess() {
    if (status_) return;
    kill(id_, SIGKILL);
    reap();
}

void ChildProcess::reap() {
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    status_ = status;
}

std::vector<std::string> ChildProcess::read_lines(int wait_ms) {
    pollfd waiting{.fd = output_.get(), .events = POLLIN};
    if (status_ || poll(&waiting, 1, wait_ms) <= 0) return {};
    std::array<char, 65'536> buffer;
    const ssize_t count = read(output_.get(), buffer.data(), buffer.size());
    if (count > 0) unfinished_.append(buffer.data(), count);
    if (count == 0) {
        if (!unfinished_.empty()) unfinished_ += '\n';
        reap();
    }
    std::vector<std::string> lines;
    for (std::size_t end = 0; (end = unfinished_.find('\n')) != std::string::npos;) {
        lines.push_back(unfinished_.substr(0, end));
        unfinished_.erase(0, end + 1);
    }
    return lines;
}

}  // namespace overfly::app
