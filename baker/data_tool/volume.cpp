#include <cpl_conv.h>
#include <nlohmann/json.hpp>

#include "baker/data_tool/commands.hpp"
#include "baker/data_tool/polygon_file.hpp"
#include "baker/pyramid/progress.hpp"
#include "common/analysis/volume_table.hpp"
#include "common/base/error.hpp"
#include "common/platform/thread_pool.hpp"

namespace overfly::baker {
namespace {

using analysis::Volume;

/// `other` holds the dataset, if the text names one.
analysis::Base parse_base(const std::string& text, const StoredHeights& heights,
                          std::optional<StoredHeights>& other) {
    if (text == "rim") return analysis::Rim::surface;
    if (text == "lowest") return analysis::Rim::lowest_point;
    char* end = nullptr;
    const double height_m = CPLStrtod(text.c_str(), &end);
    if (!text.empty() && *end == '\0' && std::abs(height_m) < 1e6) return height_m;
    if (std::error_code error; !std::filesystem::exists(text, error)) {
        throw Error("--base takes rim, lowest, a height in metres or a dataset, and \"{}\" is none",
                    text);
    }
    other.emplace(text);
    require_comparable(heights, *other);
    return &other->field;
}

bool has_heights(const Volume& volume) {
    return volume.void_share() < 1;
}

void print_volumes_as_json(const std::vector<NamedArea>& areas,
                           const std::vector<Volume>& volumes) {
    using Json = nlohmann::ordered_json;
    Json list = Json::array();
    for (std::size_t i = 0; i < areas.size(); ++i) {
        const Volume& volume = volumes[i];
        const auto sum = [&](double value) { return has_heights(volume) ? Json(value) : Json(); };
        list.push_back({{"name", areas[i].name},
                        {"area_m2", volume.area_m2},
                        {"surface_m2", sum(volume.surface_m2)},
                        {"above_m3", sum(volume.above_m3)},
                        {"below_m3", sum(volume.below_m3)},
                        {"void_share", volume.void_share()}});
    }
    fmt::print("{}\n", Json{{"areas", list}}.dump(2, ' ', false, Json::error_handler_t::replace));
}

void print_volume_table(const std::vector<NamedArea>& areas, const std::vector<Volume>& volumes) {
    constexpr const char* line = "{:>14}  {:>14}  {:>14}  {:>14}  {:>14}  {:>7}  {}\n";
    fmt::print(line, "map m²", "ground m²", "above m³", "below m³", "net m³", "void", "name");
    for (std::size_t i = 0; i < areas.size(); ++i) {
        const Volume& volume = volumes[i];
        const auto sum = [&](double value) {
            return has_heights(volume) ? fmt::format("{:.2f}", value) : "-";
        };
        std::string name = areas[i].name;
        std::ranges::replace_if(
            name, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
        const double void_percent = 100 * volume.void_share();
        fmt::print(line, fmt::format("{:.2f}", volume.area_m2), sum(volume.surface_m2),
                   sum(volume.above_m3), sum(volume.below_m3),
                   sum(volume.above_m3 - volume.below_m3),
                   void_percent > 0 && void_percent < 0.1 ? "<0.1 %"
                                                          : fmt::format("{:.1f} %", void_percent),
                   name);
    }
}

}  // namespace

void print_volumes(const std::string& path, const VolumeOptions& options, bool as_json,
                   int thread_count) {
    StoredHeights heights(path);
    std::optional<StoredHeights> other;
    const analysis::Base base = parse_base(options.base, heights, other);
    const std::vector<NamedArea> areas = read_areas(options.areas_path, options.areas_crs, heights);

    platform::ThreadPool threads(thread_count);
    std::vector<Volume> volumes(areas.size());
    {
        constexpr double steps_an_area = 1e6;
        Progress progress("Measuring",
                          std::llround(steps_an_area * static_cast<double>(areas.size())));
        for (std::size_t i = 0; i < areas.size(); ++i) {
            const double steps = steps_an_area / static_cast<double>(areas[i].parts.size());
            for (const analysis::Polygon& part : areas[i].parts) {
                volumes[i].add(
                    measure_volume(heights.field, part, base, &threads, [&](double share) {
                        progress.advance(static_cast<std::int64_t>(share * steps));
                    }));
            }
        }
    }
    for (std::size_t i = 0; i < areas.size(); ++i) {
        if (volumes[i].rim_void_share == 0) continue;
        fmt::print(stderr, "The outline of area {} has no heights along {:.1f} % of it{}\n", i + 1,
                   100 * volumes[i].rim_void_share,
                   volumes[i].rim_void_share < 1
                       ? ". Its base comes from the rest"
                       : ". Draw it within the data, or give another --base");
    }
    if (!options.as_csv)
        return as_json ? print_volumes_as_json(areas, volumes) : print_volume_table(areas, volumes);
    std::vector<analysis::NamedVolume> rows(areas.size());
    for (std::size_t i = 0; i < areas.size(); ++i) rows[i] = {areas[i].name, volumes[i]};
    fmt::print("{}", volumes_csv(rows));
}

}  // namespace overfly::baker
