#include "common/analysis/volume_table.hpp"

#include <fmt/format.h>

#include "common/text/csv.hpp"

namespace overfly::analysis {

std::string volumes_csv(std::span<const NamedVolume> volumes, bool us_units) {
    constexpr double foot_m = 0.3048;
    const double per_m2 = us_units ? std::pow(foot_m, -2) : 1;
    const double per_m3 = us_units ? std::pow(3 * foot_m, -3) : 1;
    std::string csv =
        fmt::format("{0}name,area_{1},surface_{1},above_{2},below_{2},net_{2},void_share\r\n",
                    text::csv_start, us_units ? "ft2" : "m2", us_units ? "yd3" : "m3");
    for (const auto& [name, volume] : volumes) {
        const std::string sums =
            volume.void_share() == 1
                ? ",,,"
                : fmt::format("{:.3f},{:.3f},{:.3f},{:.3f}", per_m2 * volume.surface_m2,
                              per_m3 * volume.above_m3, per_m3 * volume.below_m3,
                              per_m3 * (volume.above_m3 - volume.below_m3));
        csv += fmt::format("{},{:.3f},{},{:.6f}\r\n", text::csv_text(name), per_m2 * volume.area_m2,
                           sums, volume.void_share());
    }
    return csv;
}

}  // namespace overfly::analysis
