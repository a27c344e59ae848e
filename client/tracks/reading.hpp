#pragma once

#include <cstddef>
#include <filesystem>
#include <string_view>

#include "client/tracks/track.hpp"
#include "common/geo/world.hpp"

namespace overfly::tracks {

constexpr std::size_t max_file_bytes = 128'000'000;
constexpr std::size_t max_points = 2'000'000;

/// Whether the name ends as those of GPX and GeoJSON files do.
bool named_like_tracks(const std::filesystem::path& file);

/// Reads GPX or GeoJSON, whichever it holds, into at least one track. In a flat world, GeoJSON's
/// coordinates are taken as they are, and GPX has no place. Safe on untrusted input: throws Error,
/// which names the file and the place in it.
std::vector<Track> read_tracks(const std::filesystem::path& file, geo::World world);

/// The same for a file's content. Errors do not name the file.
std::vector<Track> parse_tracks(std::string_view bytes, geo::World world);

}  // namespace overfly::tracks
