#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "bench/viewer/places.hpp"
#include "bench/viewer/progressive.hpp"
#include "bench/viewer/suite.hpp"
#include "client/terrain/blending.hpp"
#include "client/terrain/visible_ground.hpp"

namespace overfly::bench {
namespace {

constexpr std::array spending_marks_db{30.0, 33.0};

enum Purpose : std::size_t {
    on_framing,
    on_heights,
    on_replaced,
    on_unseen,
    on_seen,
    purpose_count
};
using Shares = std::array<double, purpose_count>;

/// A chunk's bytes are taken to lie evenly on the cells of its tile, of which each is a child's.
Shares shares_of(const engine::State& state, const Subject& subject, const terrain::Mesh& mesh) {
    using dataset::children_per_side;
    const dataset::Pyramid& pyramid = *subject.site.manifest().imagery;
    const terrain::Selection selection =
        terrain::select_tiles(dataset::Kind::imagery, subject.site, subject.view, subject.settings,
                              *state.tiles, *mesh.heights);
    const std::vector<terrain::Usage> usage = usage_of(selection, *state.tiles);
    const auto samples = sample_visible_ground(subject.site, subject.view, mesh);
    Shares bytes{};
    for (const auto& [key, tile] : *state.tiles) {
        if (key.kind != dataset::Kind::imagery) continue;
        double tile_bytes = 0;
        for (const auto& band : tile->chunks) {
            for (const auto& chunk : band)
                tile_bytes += chunk ? static_cast<double>(chunk->size()) : 0;
        }
        const geo::LatticeRect area = terrain::tile_area(pyramid, key);
        const terrain::SelectedTile* selected = selection.find(key);
        Shares cells{};
        for (int child = 0; child < children_per_side * children_per_side; ++child) {
            const auto corner = [&](int offset) {
                return area.at(
                    1.0 * (child % children_per_side + offset) / children_per_side,
                    std::floor(1.0 * child / children_per_side + offset) / children_per_side);
            };
            const geo::LatticeRect cell{corner(0).u, corner(0).v, corner(1).u, corner(1).v};
            if (overlap(cell, subject.site.bounds(key.kind)).empty()) continue;
            const bool is_seen = std::ranges::any_of(
                samples,
                [&](const terrain::GroundSample& sample) { return cell.contains(sample.point); });
            const int finer = selected ? selected->children[child] : -1;
            ++cells[!is_seen                                ? on_unseen
                    : finer >= 0 && usage[finer].owns_low() ? on_replaced
                                                            : on_seen];
        }
        const double count = std::max(std::accumulate(cells.begin(), cells.end(), 0.0), 1.0);
        for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] += tile_bytes * cells[i] / count;
    }
    const auto all = static_cast<double>(state.link.bytes_received);
    bytes[on_heights] = static_cast<double>(state.chunk_bytes[1]);
    bytes[on_framing] = all - static_cast<double>(state.chunk_bytes[0] + state.chunk_bytes[1]);
    for (double& each : bytes) each /= all;
    return bytes;
}

}  // namespace

void measure_spending(Places& places) {
    render::Offscreen offscreen;
    const Table table(
        "kB to reach 30 / 33 dB, and the plain picture's shares at 33 dB",
        {"place", "view", "plain", "with no smoothing", "lit", "headers and framing", "heights",
         "imagery that a child replaced", "imagery out of sight", "imagery in sight"});
    std::array<std::array<double, spending_marks_db.size()>, 3> log_sums{};
    Shares share_sums{};
    int count = 0;
    const auto add_percents = [](std::vector<std::string>& cells, const Shares& shares, int parts) {
        for (const double share : shares)
            cells.push_back(fmt::format("{:.0f} %", 100 * share / parts));
    };
    for (const std::string& place : chosen_places({real_places.begin(), real_places.end()})) {
        const testing::LocalDataset reference(places.reference(place));
        testing::TileRenderer renderer(reference, offscreen);
        for (const auto& [name, view] : standard_views(reference)) {
            std::vector<std::string> cells{place, name};
            Shares shares{};
            for (std::size_t form = 0; form < log_sums.size(); ++form) {
                terrain::Settings settings = testing::plain_settings();
                if (form == 1) settings.masks.smoothing = terrain::Smoothing::off;
                settings.lit = form == 2;
                const Subject subject{reference.site(), view,
                                      renderer.draw(view, settings, reference.tiles()), settings};
                Progressive stream(places.baked(place), stream::Schedule::optimal, settings);
                const Curve curve = trace(stream, subject, offscreen, spending_marks_db.back());
                const std::array bytes{bytes_to_reach(curve, spending_marks_db[0]),
                                       bytes_to_reach(curve, spending_marks_db[1])};
                cells.push_back(fmt::format("{:.0f} / {:.0f}", bytes[0] / 1e3, bytes[1] / 1e3));
                for (const int mark : {0, 1}) log_sums[form][mark] += std::log(bytes[mark] / 1e3);
                if (form == 0) {
                    const auto scene = stream.scene(settings);
                    shares = shares_of(stream.state(), subject, *scene->mesh);
                }
            }
            add_percents(cells, shares, 1);
            table.row(cells);
            std::ranges::transform(share_sums, shares, share_sums.begin(), std::plus{});
            ++count;
        }
    }
    std::vector<std::string> cells{"mean", "geometric for bytes"};
    for (const auto& sums : log_sums) {
        cells.push_back(
            fmt::format("{:.0f} / {:.0f}", std::exp(sums[0] / count), std::exp(sums[1] / count)));
    }
    add_percents(cells, share_sums, count);
    table.row(cells);
}

}  // namespace overfly::bench
