#pragma once

#include <memory>
#include <optional>
#include <string>

namespace overfly::geo {

struct CrsPoint {
    double x;
    double y;
};

struct LonLat {
    double lon_deg;
    double lat_deg;
};

/// A fixed PROJ pipeline from a CRS to WGS 84. An object serves one thread at a time.
class Pipeline {
public:
    /// Safe on untrusted text: throws Error unless it is a plain "+proj=..." string that can be run
    /// both ways and names no grid, file or database entry.
    explicit Pipeline(const std::string& definition);
    Pipeline(Pipeline&&) noexcept;
    Pipeline& operator=(Pipeline&&) noexcept;
    ~Pipeline();

    /// Nothing outside the projection's domain.
    std::optional<LonLat> to_lon_lat(CrsPoint point) const;
    std::optional<CrsPoint> to_crs(LonLat place) const;

private:
    struct Handles;
    std::unique_ptr<Handles> handles_;
};

}  // namespace overfly::geo
