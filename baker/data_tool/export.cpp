#include <tbb/parallel_for.h>

#include "baker/data_tool/commands.hpp"
#include "baker/data_tool/geotiff.hpp"
#include "baker/pyramid/builder.hpp"
#include "baker/pyramid/progress.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

using namespace dataset;

/// Pieces of the output are decoded and written one at a time, each from whole blocks of the TIFF.
constexpr int piece_side = 8 * tile_size;

/// One tier of one pyramid.
struct Level {
    const DatasetFile& file;
    Kind kind;
    int tier;
    Pyramid pyramid;
    Rect extent;  ///< In its own samples.
    Textures textures = Textures::jpeg2000;

    Rect place_of(const TileKey& key) const {
        return Rect{0, 0, 1, 1}.moved(key.x, key.y).scaled(tile_size);
    }

    std::vector<TileKey> keys_in(const Rect& samples) const {
        const Rect tiles = tiles_of(samples, 0);
        std::vector<TileKey> keys;
        for (int y = tiles.y0; y < tiles.y1; ++y) {
            for (int x = tiles.x0; x < tiles.x1; ++x) keys.push_back({kind, tier, x, y});
        }
        return keys;
    }

    std::vector<Rect> pieces() const {
        std::vector<Rect> result;
        for (int y = extent.y0; y < extent.y1; y += piece_side) {
            for (int x = extent.x0; x < extent.x1; x += piece_side) {
                result.push_back(overlap(extent, {x, y, x + piece_side, y + piece_side}));
            }
        }
        return result;
    }
};

bool has_voids(const Level& level) {
    return std::ranges::any_of(level.keys_in(level.extent), [&](const TileKey& key) {
        const std::optional<TileRecord> record = level.file.tile(key);
        if (!record) return true;
        const Validity validity = checked_header(key, *record, level.pyramid.layer_count).validity;
        const Rect place = level.place_of(key);
        const Rect wanted = overlap(place, level.extent).moved(-place.x0, -place.y0);
        return !validity.flags.empty() || overlap(validity.bounds, wanted) != wanted;
    });
}

TileRecord required_tile(Original& tiles, const TileKey& key) {
    if (std::optional<TileRecord> record = tiles.tile(key)) return std::move(*record);
    throw Error("{} is missing. Check the dataset with overfly-data verify", to_string(key));
}

/// What the viewer shows of an imagery tile in a codebook mode.
Patch decode_second_form(const Level& level, Original& tiles, const TileKey& key,
                         const TileRecord& imagery) {
    const TileKey own_key = key.as(Kind::codebook);
    StoredLevel stored =
        checked_level(own_key, required_tile(tiles, own_key), 0, *tiles.manifest().codebooks);
    if (level.textures != Textures::codebook_corrected) stored.errors = {};
    const Image image = codebook::decode(stored.picture, 0, stored.errors, [&](int page) {
        return checked_page(public_page_key(page), required_tile(tiles, public_page_key(page)));
    });
    const Validity validity = checked_header(key, imagery, level.pyramid.layer_count).validity;
    Patch patch = Patch::blank(3, tile_size, tile_size);
    for (int y = 0; y < tile_size; ++y) {
        for (int x = 0; x < tile_size; ++x) {
            const codebook::Colour colour = codebook::colour_of(image.at(x, y));
            for (int plane = 0; plane < 3; ++plane) patch.planes[plane].at(x, y) = colour[plane];
            patch.valid.at(x, y) = validity.valid(x, y) ? 255 : 0;
        }
    }
    return patch;
}

/// `convert` turns a valid sample of a decoded tile into a pixel.
template <typename Pixel, typename Convert>
void write_level(const Level& level, GeoTiffWriter& writer, Pixel void_pixel, Convert convert) {
    const std::vector<Rect> pieces = level.pieces();
    Progress progress("Exporting", std::ssize(pieces));
    Original tiles(level.file);
    for (const Rect& piece : pieces) {
        const std::vector<TileKey> keys = level.keys_in(piece);
        if (std::ranges::none_of(keys,
                                 [&](const TileKey& key) { return level.file.contains(key); })) {
            progress.skip(1);
            continue;
        }
        Raster<Pixel> pixels(piece.width(), piece.height(), void_pixel);
        tbb::parallel_for(std::size_t{0}, keys.size(), [&](std::size_t i) {
            const std::optional<TileRecord> record = tiles.tile(keys[i]);
            if (!record) return;
            const Patch patch = level.textures == Textures::jpeg2000
                                    ? decode_tile(keys[i], *record, level.pyramid)
                                    : decode_second_form(level, tiles, keys[i], *record);
            const Rect place = level.place_of(keys[i]);
            const Rect part = overlap(place, piece);
            for (int y = part.y0; y < part.y1; ++y) {
                for (int x = part.x0; x < part.x1; ++x) {
                    if (patch.valid.at(x - place.x0, y - place.y0) == 0) continue;
                    pixels.at(x - piece.x0, y - piece.y0) =
                        convert(patch, x - place.x0, y - place.y0);
                }
            }
        });
        writer.write(pixels, piece.x0 - level.extent.x0, piece.y0 - level.extent.y0);
        progress.advance();
    }
    writer.finish();
}

Level level_of(const DatasetFile& file, Kind kind, int tier) {
    const std::optional<Pyramid> pyramid = file.manifest().pyramid(kind);
    if (!pyramid) throw Error("{} has no {} to export", file.path().string(), noun_of(kind));
    if (tier >= pyramid->tier_count) {
        throw Error("--tier runs from 0 to {} for the {} of {}", pyramid->tier_count - 1,
                    noun_of(kind), file.path().string());
    }
    // Up to the sample nearest to the last one of tier 0.
    Rect extent = pyramid->extent;
    for (int step = 0; step < tier; ++step) {
        const auto nearest = [](int i) {
            return (i + (i % tile_size == tile_size - 1 || i % tile_size == -1 ? 0 : 1)) >>
                   levels_per_tier;
        };
        extent = {nearest(extent.x0), nearest(extent.y0), nearest(extent.x1 - 1) + 1,
                  nearest(extent.y1 - 1) + 1};
    }
    return {file, kind, tier, *pyramid, extent};
}

void export_level(const Level& level, const std::string& path) {
    using Content = GeoTiffWriter::Content;
    const double spacing = std::exp2(level.pyramid.spacing_shift + levels_per_tier * level.tier);
    const Point corner =
        Point{level.extent.x0 - 0.5, level.extent.y0 - 0.5} * spacing + Point{0.5, 0.5};
    const Content content = level.kind == Kind::heights ? Content::heights
                            : has_voids(level)          ? Content::rgba
                                                        : Content::rgb;
    GeoTiffWriter writer(path, content, level.extent.width(), level.extent.height(),
                         Affine{level.file.manifest().grid.transform} *
                             Affine::scale_then_move({spacing, spacing}, corner),
                         text_property(level.file, property::crs));
    if (level.kind == Kind::heights) {
        write_level(level, writer, void_height, [&](const Patch& patch, int x, int y) {
            return static_cast<float>(level.pyramid.offset_m +
                                      level.pyramid.step_m * patch.planes[0].at(x, y));
        });
    } else {
        write_level(level, writer, Rgba{}, [](const Patch& patch, int x, int y) {
            const auto byte = [&](int plane) {
                return static_cast<std::uint8_t>(
                    std::clamp<long>(std::lrint(patch.planes[plane].at(x, y)), 0, 255));
            };
            return Rgba{byte(0), byte(1), byte(2), 255};
        });
    }
    fmt::print("Exported {} ({} × {} pixels)\n", path, level.extent.width(), level.extent.height());
}

void require_no_dataset(const std::string& path) {
    if (!std::filesystem::exists(path)) return;
    require_replaceable(path, /*force=*/true);
    try {
        DatasetFile::open_part(path);
    } catch (const Error&) {
        return;
    }
    throw Error("{} is a dataset, and an export never overwrites one", path);
}

}  // namespace

void export_dataset(const std::string& path, const ExportOptions& options) {
    const DatasetFile file = DatasetFile::open(path);
    if (options.imagery_path == options.dem_path) {
        throw Error("name a file to write with --imagery, or with --dem, or one with each");
    }
    if (options.textures != Textures::jpeg2000 && !file.manifest().codebooks) {
        throw Error("{} has no codebooks. Bake it with --codebooks, or leave out --textures", path);
    }
    std::vector<std::pair<Level, std::string>> exports;
    for (const Kind kind : {Kind::imagery, Kind::heights}) {
        const std::string& output = kind == Kind::imagery ? options.imagery_path : options.dem_path;
        if (output.empty()) continue;
        require_no_dataset(output);
        exports.emplace_back(level_of(file, kind, options.tier), output);
        if (kind == Kind::imagery) exports.back().first.textures = options.textures;
    }
    for (const auto& [level, output] : exports) export_level(level, output);
}

}  // namespace overfly::baker
