#include "server/core/service.hpp"

#include "common/base/error.hpp"

namespace overfly::server {
namespace {

std::optional<net::TlsContext> tls_for(const Settings& settings) {
    if (settings.tls_certificate.empty() != settings.tls_key.empty()) {
        throw Error("TLS needs both --tls-certificate and --tls-key");
    }
    if (settings.tls_certificate.empty()) return std::nullopt;
    return net::TlsContext::for_server(settings.tls_certificate, settings.tls_key);
}

}  // namespace

Service::Service(Settings chosen, Log sink)
    : settings(std::move(chosen)),
      log(std::move(sink)),
      tls(tls_for(settings)),
      access(settings.tokens),
      gate(settings.max_connections, settings.max_connections_per_address),
      pacer(settings.total_bytes_per_s),
      tiles(settings.tile_cache_bytes),
      library(settings.paths, log, metrics),
      disk(settings.disk_threads) {}

std::vector<std::shared_ptr<Edition>> Service::catalogue(std::string_view token) const {
    const Access::Digest digest = Access::digest(token);
    std::vector<std::shared_ptr<Edition>> editions = library.all();
    std::erase_if(editions, [&](const auto& each) { return !access.admits(each->name(), digest); });
    return editions;
}

LoadedTile load_tile(Service& service, const Edition& edition, const dataset::DatasetFile& file,
                     const dataset::TileKey& key) {
    using State = LoadedTile::State;
    if (SharedTile held = service.tiles.find(edition.generation(), key))
        return {State::found, held};

    ++service.metrics.disk_reads;
    std::optional<dataset::TileRecord> record;
    std::string failure;
    try {
        record = file.tile(key);
        if (record && !record->intact()) throw Error("{} is damaged", to_string(key));
    } catch (const std::exception& error) {
        failure = error.what();
    }
    // Asked after the read, so that no tile of a later version can pass for one of this.
    if (edition.overwritten()) return {State::unreadable};
    if (!failure.empty()) {
        service.log.write(Log::Level::error, "read_failed",
                          {{"dataset", edition.name()}, {"reason", failure}});
        if (failure.find(" is damaged") == std::string::npos) {
            edition.note_read_failure();
            return {State::unreadable};
        }
        ++service.metrics.damaged_tiles;
        return {State::damaged};
    }
    if (!record) return {State::absent};
    auto tile = std::make_shared<const dataset::TileRecord>(std::move(*record));
    service.tiles.insert(edition.generation(), key, tile);
    return {State::found, tile};
}

}  // namespace overfly::server
