#pragma once

#include "client/queries/measurements.hpp"

/// Measurements as the content of files. Each throws Error if it has nothing to give, or if one
/// that it would give is still being measured.
namespace overfly::queries {

/// A feature for each, with its figures in metres. In a flat world the coordinates are metres.
std::string measurements_geojson(const Measurements& measurements);

/// A row for each sample of a line. One with no height has that cell empty.
std::string profile_csv(const Measurement& line, const geo::World& world, navigation::Units units);

/// A row for each area.
std::string areas_csv(const Measurements& measurements, navigation::Units units);

}  // namespace overfly::queries
