#pragma once

#include <chrono>

#include "client/link/cache.hpp"
#include "client/link/transport.hpp"

namespace overfly::link {

/// One dataset, and the means to get it.
struct Source {
    std::string label;   ///< For messages.
    std::string server;  ///< The same for all datasets of one server; empty for a file.
    std::unique_ptr<Transport> transport;
    std::unique_ptr<Cache> cache;  ///< May be null, unless `offline`.
    std::string name;              ///< On the server; empty for its only dataset.
    std::string token;
    bool offline = false;
    /// The link fails, and says so, rather than have the server send more to open the dataset.
    std::uint64_t max_bytes = UINT64_MAX;
    /// How long to go on reconnecting; zero is for ever.
    std::chrono::seconds give_up_after{0};
    /// A server that owes an answer and says nothing for this long is taken for dead.
    std::chrono::milliseconds silence_limit{15'000};
};

}  // namespace overfly::link
