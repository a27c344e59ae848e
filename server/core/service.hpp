#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "common/net/tls.hpp"
#include "server/core/access.hpp"
#include "server/core/gate.hpp"
#include "server/core/library.hpp"
#include "server/core/pacer.hpp"
#include "server/core/settings.hpp"
#include "server/core/tile_cache.hpp"

namespace overfly::server {

/// The parts that all of a server's connections share. Each is thread-safe.
struct Service {
    /// Throws Error.
    Service(Settings chosen, Log sink);

    /// The datasets that a holder of this token may know of.
    std::vector<std::shared_ptr<Edition>> catalogue(std::string_view token) const;

    const Settings settings;
    const Log log;
    const std::optional<net::TlsContext> tls;
    const Access access;
    Metrics metrics;
    Gate gate;
    Pacer pacer;
    TileCache tiles;
    Library library;
    net::ThreadPool disk;
};

struct LoadedTile {
    enum class State {
        found,
        absent,
        damaged,
        unreadable,  ///< For now: the file is being written, or the disk has failed.
    };
    State state = State::found;
    SharedTile tile;
};

/// From memory, or else from the file, checked against its hash. For a job of Edition::read().
LoadedTile load_tile(Service& service, const Edition& edition, const dataset::DatasetFile& file,
                     const dataset::TileKey& key);

}  // namespace overfly::server
