#include "common/multiplexing/surface.hpp"

#include <algorithm>
#include <cmath>

namespace overfly::multiplexing {
namespace {

/// Errors below one grey level are not worth telling apart.
constexpr double least_distortion = 1;

double step_area(const Surface& surface, Node from, Node to) {
    return (surface.at(from) + surface.at(to)) / 2 * (surface.bytes(to) - surface.bytes(from));
}

/// `takes_heights(node, with more heights, with more imagery)` is asked wherever there is a choice.
template <typename Choose>
Path walk(Choose takes_heights) {
    Path path{Node{}};
    while (path.back() != Node{last_cut, last_cut}) {
        const Node node = path.back();
        const Node heights{node.heights + 1, node.imagery};
        const Node imagery{node.heights, node.imagery + 1};
        const bool more_heights =
            node.imagery == last_cut ||
            (node.heights < last_cut && takes_heights(node, heights, imagery));
        path.push_back(more_heights ? heights : imagery);
    }
    return path;
}

}  // namespace

void Surface::add(const Surface& other, double weight) {
    for (int i = 0; i < cut_count; ++i) {
        height_bytes[i] += weight * other.height_bytes[i];
        imagery_bytes[i] += weight * other.imagery_bytes[i];
        for (int j = 0; j < cut_count; ++j) distortion[i][j] += weight * other.distortion[i][j];
    }
}

double difference_db(const Surface& a, const Surface& b) {
    double sum = 0;
    for (int i = 0; i < cut_count; ++i) {
        for (int j = 0; j < cut_count; ++j) {
            const double ratio =
                (a.at({i, j}) + least_distortion) / (b.at({i, j}) + least_distortion);
            sum += std::pow(10 * std::log10(ratio), 2);
        }
    }
    return std::sqrt(sum) / cut_count;
}

Path steepest_path(const Surface& surface) {
    const auto slope = [&](Node from, Node to) {
        const double bytes = surface.bytes(to) - surface.bytes(from);
        return bytes > 0 ? (surface.at(from) - surface.at(to)) / bytes : HUGE_VAL;
    };
    return walk([&](Node node, Node heights, Node imagery) {
        return slope(node, heights) >= slope(node, imagery);
    });
}

Path best_path(const Surface& surface) {
    // The least area from each node to the end.
    std::array<ByCut, cut_count> rest{};
    const auto through = [&](Node from, Node to) {
        if (std::max(to.heights, to.imagery) > last_cut) return HUGE_VAL;
        return step_area(surface, from, to) + rest[to.heights][to.imagery];
    };
    for (int i = last_cut; i >= 0; --i) {
        for (int j = i == last_cut ? last_cut - 1 : last_cut; j >= 0; --j)
            rest[i][j] = std::min(through({i, j}, {i + 1, j}), through({i, j}, {i, j + 1}));
    }
    return walk([&](Node node, Node heights, Node imagery) {
        return through(node, heights) <= through(node, imagery);
    });
}

double area_under(const Surface& surface, const Path& path) {
    double area = 0;
    for (std::size_t i = 1; i < path.size(); ++i) area += step_area(surface, path[i - 1], path[i]);
    return area;
}

Surface relit(const Surface& lit, const Surface& ambient, const Gains& gains) {
    Surface result = lit;
    for (int i = 0; i < cut_count; ++i) {
        for (int j = 0; j < cut_count; ++j) {
            // Haze and shadow can leave the lit picture with the smaller error.
            const double unshaded = std::min(ambient.at({i, j}), lit.at({i, j}));
            result.distortion[i][j] = gains.ambient * gains.ambient * unshaded +
                                      gains.diffuse * gains.diffuse * (lit.at({i, j}) - unshaded);
        }
    }
    return result;
}

}  // namespace overfly::multiplexing
