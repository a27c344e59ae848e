// Preloaded into a program, this counts the calls that change a file, and spoils the one numbered
// $FAULT_AT. With FAULT=kill the program dies there, halfway through if it is a write. With
// FAULT=full the disk is full from then on, and with FAULT=once for that call alone. With
// FAULT=count it prints the count at exit.
#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include <dlfcn.h>
#include <sys/types.h>

namespace {

std::atomic<long> calls = 0;

std::string_view setting(const char* name) {
    const char* value = std::getenv(name);
    return value ? value : "";
}

/// `last_act` runs before the program is killed.
template <typename Act>
bool fails(bool needs_space, Act last_act) {
    const long call = ++calls;
    const std::string_view number = setting("FAULT_AT");
    long at = 0;
    std::from_chars(number.begin(), number.end(), at);
    const std::string_view fault = setting("FAULT");
    if (fault == "kill" && call == at) {
        last_act();
        std::raise(SIGKILL);
    }
    const bool failed =
        (fault == "once" && call == at) || (fault == "full" && call >= at && needs_space);
    if (failed) errno = ENOSPC;
    return failed;
}

template <typename... Arguments>
long call_real(const char* name, Arguments... arguments) {
    return reinterpret_cast<long (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

template <typename... Arguments>
int guarded(const char* name, bool needs_space, Arguments... arguments) {
    return fails(needs_space, [] {}) ? -1 : static_cast<int>(call_real(name, arguments...));
}

[[gnu::destructor]] void report() {
    if (setting("FAULT") == "count") std::fprintf(stderr, "calls: %ld\n", calls.load());
}

}  // namespace

// The C library's headers name these parameters in its reserved style.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

ssize_t pwrite64(int file, const void* data, size_t size, off_t at) {
    const auto tear = [&] { call_real("pwrite64", file, data, size / 2, at); };
    return fails(true, tear) ? -1 : call_real("pwrite64", file, data, size, at);
}

ssize_t pwrite(int file, const void* data, size_t size, off_t at) {
    return pwrite64(file, data, size, at);
}

int fsync(int file) {
    return guarded("fsync", true, file);
}

int fdatasync(int file) {
    return guarded("fdatasync", true, file);
}

int rename(const char* from, const char* to) noexcept {
    return guarded("rename", true, from, to);
}

int unlink(const char* path) noexcept {
    return guarded("unlink", false, path);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
