#pragma once

#include <memory>
#include <optional>
#include <string>

#include "common/geo/pipeline.hpp"

namespace overfly::tracks {

/// A coordinate system from PROJ's database, with east first whatever its own order of axes.
class NamedCrs {
public:
    /// Takes a code, such as "EPSG:2056", or its URN or OGC address. Safe on untrusted text: it
    /// opens no other file and no connection. Throws Error.
    explicit NamedCrs(const std::string& name);
    ~NamedCrs();

    /// Nothing outside its domain.
    std::optional<geo::LonLat> to_lon_lat(geo::CrsPoint point) const;

private:
    struct Handles;
    std::unique_ptr<Handles> handles_;
};

}  // namespace overfly::tracks
