#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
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

struct Options {
    /// overfly://HOST[:PORT][/NAME], the same with overflys:// for TLS, or a file, which is served
    /// in process over loopback TCP and never cached.
    std::string source;
    bool use_cache = true;
    bool offline = false;
    /// The link fails, and says so, rather than have the server send more to open the dataset.
    std::uint64_t max_bytes = UINT64_MAX;
    /// How long to go on reconnecting; zero is for ever.
    std::chrono::seconds give_up_after{0};
    /// A server that owes an answer and says nothing for this long is taken for dead.
    std::chrono::milliseconds silence_limit{15'000};

    std::string token;
    /// PEM certificates to trust in place of the system's.
    std::filesystem::path ca_file;
    /// Empty for "overfly" in the XDG cache folder.
    std::filesystem::path cache_folder;
    std::uint64_t cache_limit_bytes = 2'000'000'000;
};

/// Makes the link behave as a slower one would.
struct Shaping {
    double bytes_per_s = 0;  ///< Zero is no cap.
    double added_round_trip_s = 0;
};

struct Status {
    bool connected = false;
    std::string description;           ///< For the panel, such as "reconnecting in 2 s".
    std::uint64_t bytes_received = 0;  ///< Every byte from the server, over all connections.
    std::string cache_failure;         ///< Why the cache could not be used, if it could not.
    bool token_in_the_clear = false;   ///< It goes to another machine with no TLS.
};

/// The most that the server sends for a request of this many parts, of this size in all. TLS
/// adds its records' bytes. A link with a cache and no `max_bytes` also asks for each new tile's
/// 8-byte hash.
std::uint64_t reply_bytes_bound(std::size_t part_count, std::uint64_t part_bytes);

/// The viewer's connection to one dataset, run on a thread of its own. No function blocks, and all
/// are thread-safe. Each request ends in one Reply or Dropped; those that were in flight when a
/// connection broke are asked for again.
class Link {
public:
    /// `wake` is called, on the link's thread, when poll() or the description has something new.
    /// Throws Error for a malformed address or a file that is not a dataset.
    Link(const Options& options, std::function<void()> wake);
    ~Link();

    /// Only after Opened. At most 256 ranges and 4 MB a request, and 256 requests unanswered.
    RequestId request(std::vector<PartRange> ranges);
    /// A reply that is already on its way still arrives.
    void cancel(RequestId id);
    std::vector<Event> poll();
    /// Takes a tile out of the cache, as when its parts would not decode, even if the link is
    /// destroyed next.
    void forget(const dataset::TileKey& key);

    void shape(const Shaping& shaping);
    Status status() const;
    /// What is left of `max_bytes`, less the most that TLS could add. It is never exceeded by a
    /// lone request whose reply_bytes_bound() fits in this.
    std::uint64_t budget_left_bytes() const;

private:
    struct Worker;
    std::unique_ptr<Worker> worker_;
};

}  // namespace overfly::link
