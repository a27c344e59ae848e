#pragma once

#include <cstddef>
#include <filesystem>
#include <string_view>

#include "client/terrain/site.hpp"
#include "client/tracks/track.hpp"

namespace overfly::tracks {

constexpr std::size_t max_file_bytes = 128'000'000;
constexpr std::size_t max_points = 2'000'000;

/// Whether the name ends as those of GPX and GeoJSON files do.
bool named_like_tracks(const std::filesystem::path& file);

/// The datasets that a file is meant to lie on.
using Grounds = std::vector<const terrain::Site*>;

/// Reads GPX or GeoJSON, whichever it holds, into at least one track. In a flat world, GeoJSON's
/// coordinates are taken as they are, and GPX has no place. Coordinates in no known system take
/// that of the first of the `grounds` on which they then lie. What it assumes or leaves out, it
/// adds to `remarks`. Safe on untrusted input: throws Error, which names the place in the text.
std::vector<Track> parse_tracks(std::string_view bytes, geo::World world, const Grounds& grounds,
                                std::vector<std::string>& remarks);
std::vector<Track> parse_tracks(std::string_view bytes, geo::World world);

/// The same for a file, which errors name.
std::vector<Track> read_tracks(const std::filesystem::path& file, geo::World world);

}  // namespace overfly::tracks
