#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "server/core/service.hpp"
#include "server/http/message.hpp"

namespace overfly::server::http {

/// Prometheus's text format. It names no dataset.
Response metrics_page(const Service& service);

/// The datasets that a holder of this token may know of, as JSON.
Response catalogue_page(const Service& service, std::string_view token);

struct TileAddress {
    std::string dataset;
    dataset::TileKey key;

    bool operator==(const TileAddress&) const = default;
};

/// From /datasets/NAME/imagery/TIER/X/Y.j2k, or the same for heights. Safe on untrusted input.
std::optional<TileAddress> parse_tile_path(std::string_view path);

/// A tile as a standard JPEG 2000 codestream. For a job of Edition::read().
Response tile_page(Service& service, const Edition& edition, const dataset::DatasetFile& file,
                   const dataset::TileKey& key, std::string_view if_none_match);

}  // namespace overfly::server::http
