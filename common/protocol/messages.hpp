#pragma once

// The messages of docs/protocol.md. Each write_ function returns a whole frame. Each read_ function
// takes a frame's body, is safe on untrusted input, and throws Error.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/dataset/tile_key.hpp"
#include "common/protocol/frame.hpp"

namespace overfly::protocol {

constexpr std::uint16_t default_port = 7447;
/// A client's first bytes: four of magic, then the protocol's version.
constexpr std::array<std::uint8_t, 5> hello{'O', 'V', 'F', 'L', 1};

constexpr std::size_t max_name_bytes = 255;
constexpr std::size_t max_token_bytes = 1024;
constexpr std::size_t max_ranges = 256;
constexpr int max_parts_per_tile = 4096;
constexpr std::size_t max_parts_per_request = 32768;
constexpr std::size_t max_part_bytes_per_request = 4 << 20;
constexpr std::size_t max_requests_in_flight = 256;
constexpr std::size_t max_client_body_bytes = 8192;
constexpr std::size_t max_server_body_bytes = max_part_bytes_per_request + (128 << 10);
constexpr std::size_t checksum_bytes = 4;
constexpr std::size_t tile_hash_bytes = 8;

enum class ClientType : std::uint8_t { fetch, resume, cancel, open, list, ping };
enum class ServerType : std::uint8_t { reply, dropped, opened, catalogue, error };

struct Open {
    std::string name;  ///< Empty for the only dataset.
    std::string token;
    /// The generation whose manifest the client holds already.
    std::optional<std::uint64_t> known_generation;
    std::uint64_t max_answer_bytes = UINT64_MAX;

    bool operator==(const Open&) const = default;
};
Bytes write_open(const Open& open);
Open read_open(ByteSpan body);

struct Opened {
    std::uint64_t generation = 0;
    std::string name;
    Bytes manifest;  ///< Empty if the client holds it already.

    bool operator==(const Opened&) const = default;
};
Bytes write_opened(const Opened& opened);
Opened read_opened(ByteSpan body);

Bytes write_list(std::string_view token);
std::string read_list(ByteSpan body);

struct CatalogueEntry {
    std::string name;
    std::string title;
    std::uint64_t generation = 0;
    std::uint64_t file_bytes = 0;

    bool operator==(const CatalogueEntry&) const = default;
};
Bytes write_catalogue(const std::vector<CatalogueEntry>& entries);
std::vector<CatalogueEntry> read_catalogue(ByteSpan body);

/// A connection's requests are numbered from 0, in the order sent.
Bytes write_cancel(std::uint64_t request_number);
std::uint64_t read_cancel(ByteSpan body);

Bytes write_ping();

enum class DropReason : std::uint8_t { cancelled, no_such_part, damaged, too_large };
Bytes write_dropped(DropReason reason);
DropReason read_dropped(ByteSpan body);
const char* describe(DropReason reason);

/// From `changed` on, connecting again may help.
enum class ErrorCode : std::uint8_t {
    malformed = 1,
    version,
    not_found,
    denied,
    past_limit,
    over_budget,
    needs_tls,
    changed = 64,
    busy,
    stopping,
    timeout,
};

/// A server's last word on a connection.
struct Refusal {
    ErrorCode code = ErrorCode::malformed;
    std::string message;

    bool passing() const { return code >= ErrorCode::changed; }
    bool operator==(const Refusal&) const = default;
};
Bytes write_error(const Refusal& refusal);
Refusal read_error(ByteSpan body);

/// Appends the checksum of all that is in `body`.
void seal(Bytes& body, std::uint64_t seed = 0);
/// What seal() was given. Throws Error, naming `what`, if the checksum is wrong.
ByteSpan unseal(ByteSpan body, const char* what, std::uint64_t seed = 0);

/// A peer's text with its control characters replaced, fit for a terminal.
std::string printable(std::string_view text);

}  // namespace overfly::protocol
