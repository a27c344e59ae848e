#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/dataset/tile_key.hpp"

namespace overfly::link {

/// Consecutive parts of one tile. Part 0 is its header.
struct PartRange {
    dataset::TileKey key;
    int first = 0;
    int count = 1;
};

/// Counts up from 1.
using RequestId = std::uint64_t;

/// The dataset is open. A second one means that it has changed: all that came before is void, and
/// earlier requests get no answer.
struct Opened {
    std::string name;
    Bytes manifest;
};

/// Every part asked for, in order, with its checksum verified.
struct Reply {
    RequestId id;
    std::vector<Bytes> parts;
    bool from_cache = false;
};

/// The request ended with no parts: it was cancelled in time, or, offline, is not in the cache.
struct Dropped {
    RequestId id;
    bool unavailable = false;  ///< Asking again is useless.
    std::string reason;        ///< Why it is unavailable, for the user.
};

/// The link has ended for good. The message is for the user.
struct Failed {
    std::string message;
};

using Event = std::variant<Opened, Reply, Dropped, Failed>;

/// Makes the link behave as a slower one would.
struct Shaping {
    double bytes_per_s = 0;  ///< Zero is no cap.
    double added_round_trip_s = 0;

    bool operator==(const Shaping&) const = default;
};

struct Status {
    bool connected = false;
    /// It has failed to reconnect for some seconds, or is offline and not in the cache.
    bool away = false;
    std::string description = "connecting";  ///< For the panel, such as "reconnecting in 2 s".
    std::uint64_t bytes_received = 0;        ///< Every byte from the server, over all connections.
    std::string cache_failure;               ///< Why the cache could not be used, if it could not.
    bool token_in_the_clear = false;         ///< It goes to another machine with no TLS.

    /// What the user should know about a link that works all the same.
    std::vector<std::string> warnings() const;
    bool operator==(const Status&) const = default;
};

/// The most that the server sends for a request of this many parts, of this size in all. TLS
/// adds its records' bytes. A link with a cache and no `max_bytes` also asks for each new tile's
/// 8-byte hash.
std::uint64_t reply_bytes_bound(std::size_t part_count, std::uint64_t part_bytes);

}  // namespace overfly::link
