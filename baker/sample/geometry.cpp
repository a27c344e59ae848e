#include "baker/sample/geometry.hpp"

#include <utility>

namespace overfly::sample {

Path respaced(const Path& path, float step_m) {
    Path result;
    float next_m = 0;
    for (std::size_t i = 1; i < path.size(); ++i) {
        const float length_m = glm::distance(path[i - 1], path[i]);
        while (next_m < length_m) {
            result.push_back(mix(path[i - 1], path[i], next_m / length_m));
            next_m += step_m;
        }
        next_m -= length_m;
    }
    if (!path.empty()) result.push_back(path.back());
    return result;
}

Path smoothed(Path path, int passes) {
    for (int pass = 0; pass < passes; ++pass) {
        const Path before = path;
        for (std::size_t i = 1; i + 1 < path.size(); ++i) {
            path[i] = (before[i - 1] + before[i] * 2.F + before[i + 1]) / 4.F;
        }
    }
    return path;
}

Path curve_along(Path controls, float step_m) {
    for (int pass = 0; pass < 4; ++pass) {
        Path cut{controls.front()};
        for (std::size_t i = 1; i < controls.size(); ++i) {
            cut.push_back(mix(controls[i - 1], controls[i], 0.25F));
            cut.push_back(mix(controls[i - 1], controls[i], 0.75F));
        }
        cut.push_back(controls.back());
        controls = std::move(cut);
    }
    return respaced(controls, step_m);
}

Point direction_at(const Path& path, std::size_t index) {
    return unit(path[std::min(index + 1, path.size() - 1)] - path[index > 0 ? index - 1 : 0]);
}

}  // namespace overfly::sample
