#include "client/queries/measurements.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace overfly::queries {
namespace {

constexpr int most_running = 4;
constexpr std::size_t most_drapes = 8;
/// So many steps follow a geodesic closely enough.
constexpr double geodesic_steps = 128;
constexpr Rgba measuring_colour{255, 224, 70, 255};
constexpr Rgba seen_line_colour{110, 240, 90, 255};
constexpr Rgba hidden_line_colour{255, 70, 70, 255};

tracks::Line line_of(std::vector<tracks::Path> paths, Rgba colour) {
    return {std::make_shared<tracks::Track>(tracks::Track{"", std::move(paths)}), colour};
}

std::vector<tracks::Line> lines_of(const Measurement& measurement, const geo::World& world) {
    const Marking& marking = measurement.marking;
    if (const auto& findings = measurement.findings(); findings && findings->sight) {
        std::array<std::vector<tracks::Path>, 2> paths;
        const std::vector<navigation::Profile::Sample>& samples = findings->profile->samples();
        const std::vector<bool>& is_seen = findings->sight->is_seen;
        for (std::size_t i = 1; i < samples.size(); ++i) {
            std::vector<tracks::Path>& own = paths[is_seen[i] ? 1 : 0];
            if (i == 1 || is_seen[i] != is_seen[i - 1])
                own.push_back({{samples[i - 1].place.east, samples[i - 1].place.north}});
            own.back().push_back({samples[i].place.east, samples[i].place.north});
        }
        return {line_of(paths[0], hidden_line_colour), line_of(paths[1], seen_line_colour)};
    }
    std::vector<tracks::Path> paths;
    for (const std::vector<geo::Place>& corners : marking.rings) {
        if (corners.empty()) continue;
        tracks::Path& path = paths.emplace_back();
        const bool is_area = marking.kind == Marking::Kind::area;
        const navigation::Profile way(
            world, corners,
            is_area ? HUGE_VAL : navigation::map_length_m(world, corners) / geodesic_steps + 1e-3);
        for (const navigation::Profile::Sample& sample : way.samples())
            path.push_back({sample.place.east, sample.place.north});
        if (is_area && path.size() > 2) path.push_back(path.front());
    }
    return {line_of(std::move(paths), measuring_colour)};
}

}  // namespace

Measurements::Measurements(const std::vector<Marking>& markings) {
    for (const Marking& marking : markings) add(marking);
}

Measurement& Measurements::add(Marking marking) {
    constexpr std::array kinds{"Line", "Area", "Viewshed", "Sight"};
    for (int number = 1; marking.name.empty(); ++number) {
        const std::string name =
            fmt::format("{} {}", kinds[static_cast<int>(marking.kind)], number);
        const auto has_it = [&](const Measurement& other) { return other.marking.name == name; };
        if (std::ranges::none_of(all_, has_it)) marking.name = name;
    }
    return all_.emplace_back(std::move(marking));
}

std::vector<Marking> Measurements::markings() const {
    std::vector<Marking> markings;
    for (const Measurement& measurement : all_) {
        if (measurement.is_drawn()) markings.push_back(measurement.marking);
    }
    return markings;
}

void Measurements::step(const engine::State& state, Queries& queries, const Measurement* held) {
    auto running = std::ranges::count_if(all_, &Measurement::query);
    for (Measurement& measurement : all_) {
        running -= measurement.query() ? 1 : 0;
        measurement.step(state, queries, &measurement == held || running >= most_running);
        running += measurement.query() ? 1 : 0;
    }
}

bool Measurements::is_settled() const {
    return std::ranges::all_of(all_, &Measurement::is_settled);
}

std::vector<tracks::Line> Measurements::lines(const geo::World& world) const {
    std::vector<tracks::Line> lines;
    drawn_.resize(all_.size());
    for (auto drawn = drawn_.begin(); const Measurement& measurement : all_) {
        const bool has_sight = measurement.findings() && measurement.findings()->sight;
        if (drawn->marking != measurement.marking || drawn->has_sight != has_sight)
            *drawn = {measurement.marking, has_sight, lines_of(measurement, world)};
        std::ranges::copy_if((drawn++)->lines, std::back_inserter(lines),
                             [](const tracks::Line& line) { return !line.track->paths.empty(); });
    }
    return lines;
}

std::vector<navigation::Label> Measurements::labels(navigation::Units units) const {
    std::vector<navigation::Label> labels;
    for (const Measurement& measurement : all_) {
        if (!measurement.is_drawn()) continue;
        const std::vector<geo::Place>& corners = measurement.marking.rings[0];
        const geo::Place place = measurement.marking.kind == Marking::Kind::area
                                     ? std::ranges::max(corners, {}, &geo::Place::north)
                                     : corners.back();
        const std::string summary = summary_of(measurement, units);
        labels.push_back({place.east, place.north,
                          measurement.marking.name + (summary.empty() ? "" : ": ") + summary,
                          /*rank=*/2});
    }
    return labels;
}

std::vector<std::shared_ptr<const terrain::Layer>> Measurements::drapes() const {
    std::vector<std::shared_ptr<const terrain::Layer>> drapes;
    for (const Measurement& measurement : all_) {
        if (measurement.findings() && measurement.findings()->drape)
            drapes.push_back(measurement.findings()->drape);
        if (drapes.size() > most_drapes) drapes.erase(drapes.begin());
    }
    return drapes;
}

std::string summary_of(const Measurement& measurement, navigation::Units units) {
    if (!measurement.findings()) return "";
    const Findings& findings = *measurement.findings();
    if (findings.sight) return findings.sight->shortfall_m > 0 ? "hidden" : "seen";
    if (findings.profile)
        return navigation::describe_length(findings.profile->samples().back().along_m, units);
    if (!findings.volume) return fmt::format("{:.0f} % seen", 100 * findings.seen_share);
    if (findings.volume->void_share() == 1) return "no heights";
    const double net_m3 = findings.volume->above_m3 - findings.volume->below_m3;
    return fmt::format("{}{}", net_m3 < 0 ? "" : "+", navigation::describe_volume(net_m3, units));
}

}  // namespace overfly::queries
