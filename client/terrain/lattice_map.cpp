#include "client/terrain/lattice_map.hpp"

#include <algorithm>
#include <map>
#include <mutex>

#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "client/terrain/picking.hpp"

namespace overfly::terrain {
namespace {

constexpr double widest_patch_m = 1'000'000;
constexpr double narrowest_patch_m = 1000;
constexpr std::size_t max_map_patches = 20'000;

glm::dvec2 vector_of(geo::LatticePoint point) {
    return {point.u, point.v};
}

glm::dmat2 crs_steps(const dataset::Grid& grid) {
    return {grid.transform[1], grid.transform[4], grid.transform[2], grid.transform[5]};
}

/// Where the lattice's point 0, 0 lies in the CRS.
glm::dvec2 crs_origin(const dataset::Grid& grid) {
    return glm::dvec2(grid.transform[0], grid.transform[3]) + crs_steps(grid) * glm::dvec2(0.5);
}

}  // namespace

/// PROJ is too slow to call for every vertex. So the map is a tree of biquadratic patches, each
/// made when it is first needed, and divided where it is not exact enough.
class LatticeMap::Patches {
public:
    Patches(SharedManifest from, SharedManifest to) : from_(std::move(from)), to_(std::move(to)) {
        const double from_m = from_.pixel_m(from_.bounds().centre());
        const double to_m = to_.pixel_m(to_.bounds().centre());
        tolerance_px_ = std::max(std::min(from_m, to_m) / 50, 0.001) / to_m;
        widest_px_ = std::exp2(std::floor(std::log2(widest_patch_m / from_m)));
        narrowest_px_ = narrowest_patch_m / from_m;
    }

    glm::dvec2 exact(glm::dvec2 point) const {
        const geo::Place place = place_of(from_, {point.x, point.y});
        return vector_of(to_.placement().lattice(place).value_or(nowhere));
    }
    double tolerance_px() const { return tolerance_px_; }

    glm::dvec2 at(glm::dvec2 point) {
        const std::lock_guard lock(mutex_);
        if (patches_.size() > max_map_patches) {
            patches_.clear();
            roots_.clear();
        }
        double side = widest_px_;
        glm::dvec2 corner = glm::floor(point / side) * side;
        const auto [root, is_new] = roots_.try_emplace({corner.x, corner.y});
        if (is_new) root->second = add(corner, side);
        int index = root->second;
        while (!patches_[index].is_exact) {
            side /= 2;
            const glm::dvec2 half = glm::floor((point - corner) / side);
            corner += half * side;
            // Coarse vertices lie far apart, each on the corner of a patch that no other would use.
            if (side < narrowest_px_ || corner == point) return exact(point);
            const int quarter = (half.x > 0 ? 1 : 0) + (half.y > 0 ? 2 : 0);
            if (patches_[index].quarters[quarter] < 0) {
                const int added = add(corner, side);
                patches_[index].quarters[quarter] = added;
            }
            index = patches_[index].quarters[quarter];
        }
        return patches_[index].at((point - corner) / side);
    }

private:
    struct Patch {
        std::array<glm::dvec2, 9> nodes{};
        std::array<int, 4> quarters{-1, -1, -1, -1};
        bool is_exact = true;

        glm::dvec2 at(glm::dvec2 share) const {
            const std::array<double, 3> across = geo::quadratic_weights(share.x);
            const std::array<double, 3> down = geo::quadratic_weights(share.y);
            glm::dvec2 sum(0);
            for (int i = 0; i < 9; ++i) sum += across[i % 3] * down[i / 3] * nodes[i];
            return sum;
        }
    };

    int add(glm::dvec2 corner, double side) {
        Patch& patch = patches_.emplace_back();
        for (int i = 0; i < 9; ++i) {
            patch.nodes[i] = exact(corner + side / 2 * glm::dvec2(glm::ivec2(i % 3, i / 3)));
            patch.is_exact &= patch.nodes[i] != vector_of(nowhere);
        }
        for (const glm::dvec2 share : {glm::dvec2(0.25, 0.25), {0.75, 0.25}, {0.25, 0.75}}) {
            patch.is_exact =
                patch.is_exact &&
                glm::distance(patch.at(share), exact(corner + side * share)) < tolerance_px_;
        }
        return static_cast<int>(patches_.size()) - 1;
    }

    std::mutex mutex_;
    Site from_;
    Site to_;
    double tolerance_px_;
    double widest_px_;
    double narrowest_px_;
    std::map<std::pair<double, double>, int> roots_;
    std::vector<Patch> patches_;
};

LatticeMap::LatticeMap(SharedManifest from, SharedManifest to,
                       std::span<const geo::LatticePoint> used) {
    if (from->grid == to->grid) return;
    const glm::dmat2 to_lattice = glm::inverse(crs_steps(to->grid));
    steps_ = to_lattice * crs_steps(from->grid);
    shift_ = to_lattice * (crs_origin(from->grid) - crs_origin(to->grid));
    const bool same_crs = from->grid.pipeline == to->grid.pipeline;
    auto patches = std::make_shared<Patches>(std::move(from), std::move(to));
    // Two grids of one CRS may still count their longitudes from different meridians.
    const auto agrees = [&](geo::LatticePoint point) {
        return glm::distance(vector_of((*this)(point)), patches->exact(vector_of(point))) <
               std::max(patches->tolerance_px(), 0.5);
    };
    if (!same_crs || !std::ranges::all_of(used, agrees)) patches_ = std::move(patches);
}

geo::LatticePoint LatticeMap::operator()(geo::LatticePoint point) const {
    const glm::dvec2 mapped =
        patches_ ? patches_->at(vector_of(point)) : steps_ * vector_of(point) + shift_;
    return {mapped.x, mapped.y};
}

geo::LatticeRect LatticeMap::operator()(const geo::LatticeRect& rect) const {
    return geo::bounds_of(std::array{(*this)(rect.at(0, 0)), (*this)(rect.at(1, 0)),
                                     (*this)(rect.at(0, 1)), (*this)(rect.at(1, 1))});
}

}  // namespace overfly::terrain
