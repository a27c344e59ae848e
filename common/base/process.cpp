#include "common/base/process.hpp"

#include <csignal>
#include <system_error>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace overfly {

Process::Process(std::vector<std::string> command, const Streams& streams, std::string variable) {
    std::vector<char*> words(command.size() + 1);
    for (std::size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
    std::vector<char*> variables;
    const std::string name = variable.substr(0, variable.find('=') + 1);
    for (char** entry = environ; *entry; ++entry) {
        if (name.empty() || !std::string_view(*entry).starts_with(name))
            variables.push_back(*entry);
    }
    if (!name.empty()) variables.push_back(variable.data());
    variables.push_back(nullptr);

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    const auto connect = [&](int given, int stream) {
        if (given >= 0) {
            posix_spawn_file_actions_adddup2(&files, given, stream);
        } else {
            posix_spawn_file_actions_addopen(&files, stream, "/dev/null", O_RDWR, 0);
        }
    };
    connect(streams.errors, STDERR_FILENO);
    connect(streams.output, STDOUT_FILENO);
    connect(streams.input, STDIN_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    const int error = posix_spawnp(&id_, words[0], &files, nullptr, words.data(), variables.data());
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) throw std::system_error(error, std::generic_category());
}

Process::~Process() {
    if (!status_) kill(id_, SIGKILL);
    wait();
}

int Process::wait() {
    if (!status_) {
        int status = -1;
        while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
        }
        status_ = status;
    }
    return *status_;
}

}  // namespace overfly
