#include <nlohmann/json.hpp>

#include "baker/data_tool/commands.hpp"
#include "baker/input/placement.hpp"
#include "baker/pyramid/progress.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

using namespace dataset;
using Json = nlohmann::ordered_json;

struct Tally {
    std::uint64_t tiles = 0;
    std::uint64_t bytes = 0;
};

struct Facts {
    Manifest manifest;
    Frame frame;
    std::map<Kind, Tally> tallies;
    std::string generation;
    std::string notes;
    std::uint64_t file_bytes = 0;

    explicit Facts(const DatasetFile& file)
        : manifest(file.manifest()),
          tallies{{Kind::imagery, {}}, {Kind::heights, {}}},
          generation(fmt::format("{:016x}", file.generation())),
          notes(text_property(file, property::notes)),
          file_bytes(std::filesystem::file_size(file.path())) {
        CrsCatalogue catalogue;
        frame = frame_of({manifest, text_property(file, property::crs)}, catalogue);
        file.for_each_tile([&](const TileKey& key, std::size_t bytes) {
            ++tallies[key.kind].tiles;
            tallies[key.kind].bytes += bytes;
        });
    }

    double spacing_m(const Pyramid& pyramid) const {
        return ground_pixel_m(frame) * std::exp2(pyramid.spacing_shift);
    }
};

double height_m(const Pyramid& pyramid, int steps) {
    return pyramid.offset_m + pyramid.step_m * steps;
}

Json pyramid_json(const Facts& facts, Kind kind) {
    const std::optional<Pyramid>& pyramid = facts.manifest.pyramid(kind);
    if (!pyramid) return nullptr;
    const Rect& extent = pyramid->extent;
    Json json{{"width", extent.width()},
              {"height", extent.height()},
              {"origin", {extent.x0, extent.y0}},
              {"spacing_m", facts.spacing_m(*pyramid)},
              {"tiers", pyramid->tier_count},
              {"layers", pyramid->layer_count},
              {"tiles", facts.tallies.at(kind).tiles},
              {"lossless", pyramid->wavelet == Wavelet::le_gall_53}};
    if (kind == Kind::heights) {
        json["step_m"] = pyramid->step_m;
        json["min_m"] = height_m(*pyramid, pyramid->range.low);
        json["max_m"] = height_m(*pyramid, pyramid->range.high);
    }
    return json;
}

void print_json(const Facts& facts) {
    const Manifest& manifest = facts.manifest;
    const Json json{{"title", manifest.title},
                    {"attribution", manifest.attribution},
                    {"format_version", format_version},
                    {"generation", facts.generation},
                    {"crs", facts.frame.crs->name},
                    {"vertical_datum", manifest.vertical_datum},
                    {"transform", manifest.grid.transform},
                    {"pipeline", manifest.grid.pipeline},
                    {"imagery", pyramid_json(facts, Kind::imagery)},
                    {"heights", pyramid_json(facts, Kind::heights)},
                    {"bytes",
                     {{"imagery", facts.tallies.at(Kind::imagery).bytes},
                      {"heights", facts.tallies.at(Kind::heights).bytes}}}};
    fmt::print("{}\n", json.dump(2, ' ', false, Json::error_handler_t::replace));
}

/// A dataset's text may come from anyone, and must not steer the terminal.
std::string printable(std::string text) {
    std::ranges::replace_if(
        text, [](unsigned char c) { return (c < ' ' && c != '\n') || c == 127; }, '?');
    return text;
}

void print_line(std::string_view topic, const std::string& text) {
    if (!text.empty()) fmt::print("{:<19}{}\n", topic, printable(text));
}

void print_text(const Facts& facts) {
    const Manifest& manifest = facts.manifest;
    const Frame& frame = facts.frame;
    print_line("title", manifest.title);
    print_line("attribution", manifest.attribution);
    print_line("CRS", frame.crs->name);
    print_line("covers", describe_area(*frame.crs, frame.transform(frame.area)));
    for (const Kind kind : {Kind::imagery, Kind::heights}) {
        const std::optional<Pyramid>& pyramid = manifest.pyramid(kind);
        if (!pyramid) continue;
        const Tally& tally = facts.tallies.at(kind);
        print_line(noun_of(kind),
                   fmt::format("{} × {} at {:.3g} m, {}; {} tiles in {} tiers, {} layers; {}",
                               pyramid->extent.width(), pyramid->extent.height(),
                               facts.spacing_m(*pyramid),
                               pyramid->wavelet == Wavelet::cdf_97 ? "lossy" : "lossless",
                               tally.tiles, pyramid->tier_count, pyramid->layer_count,
                               describe_bytes(static_cast<double>(tally.bytes))));
    }
    if (const std::optional<Pyramid>& heights = manifest.heights) {
        print_line("height range",
                   fmt::format("{:.2f} to {:.2f} m, in steps of {:g} m",
                               height_m(*heights, heights->range.low),
                               height_m(*heights, heights->range.high), heights->step_m));
        print_line("vertical datum",
                   manifest.vertical_datum.empty() ? "unknown" : manifest.vertical_datum);
    }
    print_line("file", describe_bytes(static_cast<double>(facts.file_bytes)));
    print_line("generation", facts.generation);
    if (!facts.notes.empty()) fmt::print("\nAs first baked:\n{}", printable(facts.notes));
}

}  // namespace

void print_info(const std::string& path, bool as_json) {
    const Facts facts(DatasetFile::open(path));
    as_json ? print_json(facts) : print_text(facts);
}

}  // namespace overfly::baker
