// Triangles are drawn in homogeneous coordinates, so none needs clipping: see Olano and Greer,
// "Triangle scan conversion using 2D homogeneous coordinates" (1997).
#include "client/terrain/visible_ground.hpp"

#include <algorithm>

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "client/terrain/picking.hpp"

namespace overfly::terrain {
namespace {

constexpr double sample_count = 8000;

/// A triangle in camera space. For a ray (x, y, 1), `weights * ray` is its barycentric coordinates
/// over its depth.
struct Facet {
    glm::dmat3 weights;
    glm::dmat3x2 points;

    geo::LatticePoint point(const glm::dvec3& ray) const {
        const glm::dvec3 shares = weights * ray;
        const glm::dvec2 at = points * shares / (shares.x + shares.y + shares.z);
        return {at.x, at.y};
    }
};

class GroundSampler {
public:
    GroundSampler(const Site& site, const camera::View& view, const Mesh& mesh)
        : site_(site),
          view_(view),
          mesh_(mesh),
          block_px_(std::max(
              std::sqrt(1.0 * view.lens().width_px * view.lens().height_px / sample_count), 1.0)),
          step_(block_px_ / view.lens().focal_px()),
          hits_(std::max(static_cast<int>(std::lround(view.lens().width_px / block_px_)), 1),
                std::max(static_cast<int>(std::lround(view.lens().height_px / block_px_)), 1)) {
        in_camera_.reserve(mesh.vertices.size());
        for (const Mesh::Vertex& vertex : mesh.vertices) {
            in_camera_.push_back((vertex.position - view.eye()) * view.axes());
        }
    }

    void draw(int triangle) {
        const Rect blocks = blocks_under(mesh_.triangles[triangle]);
        if (blocks.empty()) return;
        const Facet facet = facet_of(triangle);
        for (int y = blocks.y0; y < blocks.y1; ++y) {
            for (int x = blocks.x0; x < blocks.x1; ++x) {
                const glm::dvec3 shares = facet.weights * ray(x, y);
                const double nearness = shares.x + shares.y + shares.z;
                Hit& hit = hits_.at(x, y);
                if (std::min({shares.x, shares.y, shares.z}) >= 0 && nearness > hit.nearness &&
                    may_have_ground(facet.point(ray(x, y)))) {
                    hit = {nearness, triangle};
                }
            }
        }
    }

    std::vector<GroundSample> samples() const {
        std::vector<GroundSample> result;
        for (int y = 0; y < hits_.height(); ++y) {
            for (int x = 0; x < hits_.width(); ++x) {
                if (hits_.at(x, y).triangle >= 0) result.push_back(sample(x, y));
            }
        }
        return result;
    }

private:
    struct Hit {
        double nearness = 0;  ///< One over the depth.
        int triangle = -1;
    };

    bool may_have_ground(geo::LatticePoint point) const {
        if (mesh_.layers->is_single) return site_.bounds().contains(point);
        return std::ranges::any_of(mesh_.layers->layers, [&](const Layer& layer) {
            return layer.place->reaches({point.u, point.v, point.u, point.v});
        });
    }

    glm::dvec3 ray(int x, int y) const {
        return {(x + 0.5 - hits_.width() / 2.0) * step_, (y + 0.5 - hits_.height() / 2.0) * step_,
                1};
    }

    Rect blocks_under(const Mesh::Triangle& triangle) const {
        const glm::dvec2 size(hits_.width(), hits_.height());
        glm::dvec2 least(HUGE_VAL);
        glm::dvec2 most(-HUGE_VAL);
        int behind = 0;
        for (const int vertex : {triangle.apex, triangle.left, triangle.right}) {
            const glm::dvec3& at = in_camera_[vertex];
            behind += at.z <= 0 ? 1 : 0;
            const glm::dvec2 block =
                glm::dvec2(at) / (std::max(at.z, 1e-9) * step_) + size / 2.0 - 0.5;
            least = glm::min(least, block);
            most = glm::max(most, block);
        }
        if (behind == 3) return {};
        if (behind > 0) return {0, 0, hits_.width(), hits_.height()};
        least = glm::clamp(glm::ceil(least), glm::dvec2(0), size);
        most = glm::clamp(glm::floor(most) + 1.0, glm::dvec2(0), size);
        return {static_cast<int>(least.x), static_cast<int>(least.y), static_cast<int>(most.x),
                static_cast<int>(most.y)};
    }

    Facet facet_of(int index) const {
        const Mesh::Triangle& triangle = mesh_.triangles[index];
        const auto point = [&](int vertex) {
            return glm::dvec2(mesh_.vertices[vertex].point.u, mesh_.vertices[vertex].point.v);
        };
        return {glm::inverse(glm::dmat3(in_camera_[triangle.apex], in_camera_[triangle.left],
                                        in_camera_[triangle.right])),
                {point(triangle.apex), point(triangle.left), point(triangle.right)}};
    }

    GroundSample sample(int x, int y) const {
        const Hit& hit = hits_.at(x, y);
        const Facet facet = facet_of(hit.triangle);
        const glm::dvec3 sight = ray(x, y);
        const geo::LatticePoint point = facet.point(sight);
        const double pixel = step_ / block_px_;
        const auto moved = [&](const glm::dvec3& offset) {
            const geo::LatticePoint next = facet.point(sight + offset);
            return glm::dvec2(next.u - point.u, next.v - point.v);
        };
        const glm::dvec2 across = moved({pixel, 0, 0});
        const glm::dvec2 down = moved({0, pixel, 0});
        const double wide = std::max({glm::length(across), glm::length(down), 1e-9});
        const double area = std::abs(across.x * down.y - across.y * down.x);

        const glm::dvec3 up =
            site_.world().up(mesh_.vertices[mesh_.triangles[hit.triangle].apex].position) *
            view_.axes();
        const double px_per_m = glm::length(glm::dvec2(up - sight * up.z)) * hit.nearness / pixel;
        const auto open = [&](int row) {
            return row >= 0 && row < hits_.height() && hits_.at(x, row).triangle < 0;
        };
        return {point,
                static_cast<float>(block_px_ * block_px_),
                static_cast<float>(area / wide),
                static_cast<float>(wide),
                static_cast<float>(px_per_m),
                open(y - 1) || open(y + 1) ? static_cast<float>(block_px_) : 0};
    }

    const Site& site_;
    const camera::View& view_;
    const Mesh& mesh_;
    double block_px_;
    double step_;  ///< Between samples, one metre ahead.
    Raster<Hit> hits_;
    std::vector<glm::dvec3> in_camera_;
};

/// Goes down through the layers at one point of the common lattice, and calls `shows` with the
/// index of each that shows there and with the point on its lattice. Returns, for each kind, the
/// layer that hides all within `radius_m` of it, or -1.
template <typename Shows>
std::array<int, 2> descend_layers(const LayerStack& stack, geo::LatticePoint point, double radius_m,
                                  int bare_layers, const Shows& shows) {
    const int count = static_cast<int>(stack.layers.size());
    std::array<int, 2> hider{-1, -1};
    for (int index = count - 1; index >= 0 && std::min(hider[0], hider[1]) < 0; --index) {
        const Layer& layer = stack.layers[index];
        if (!layer.place->reaches({point.u, point.v, point.u, point.v})) continue;
        const geo::LatticePoint own = layer.place->to_layer(point);
        const geo::LatticeRect around =
            geo::LatticeRect{own.u, own.v, own.u, own.v}.grown(radius_m / layer.place->pixel_m);
        bool is_seen = false;
        for (const dataset::Kind kind : {dataset::Kind::imagery, dataset::Kind::heights}) {
            const Footprint* footprint = layer.footprint(kind);
            int& found = hider[static_cast<int>(kind)];
            if (found >= 0 || !footprint || footprint->distance_px(own) > 0) continue;
            is_seen = true;
            if (index < count - bare_layers && layer.hides(kind) && footprint->covers(around))
                found = index;
        }
        if (is_seen) shows(index, own);
    }
    return hider;
}

}  // namespace

std::vector<LayerSamples> share_samples(const Site& site, const camera::View& view,
                                        const LayerStack& stack,
                                        const std::vector<GroundSample>& samples, int bare_layers) {
    if (stack.is_single) return {{samples}};
    std::vector<LayerSamples> shares(stack.layers.size(), {{}, {bare_layers}});
    // Past the edge of what hides them, lower layers may stand in the way, or rise behind it.
    std::array<int, 2> lowest_hider = descend_layers(stack, point_below(site, view.pose().place), 0,
                                                     bare_layers, [](int, geo::LatticePoint) {});
    double pixels = 0;
    for (const GroundSample& sample : samples) {
        pixels += sample.pixels;
        const double pixel_m = site.pixel_m(sample.point);
        const std::array<int, 2> hider = descend_layers(
            stack, sample.point, std::sqrt(sample.pixels) * sample.wide * pixel_m, bare_layers,
            [&](int index, geo::LatticePoint own) {
                const LayerPlace& place = *stack.layers[index].place;
                const auto scale = static_cast<float>(
                    std::sqrt(place.common_pixel_m.x * place.common_pixel_m.y) / place.pixel_m);
                GroundSample& added = shares[index].samples.emplace_back(sample);
                added.point = own;
                added.narrow *= scale;
                added.wide *= scale;
            });
        for (const int kind : {0, 1})
            lowest_hider[kind] = std::min(lowest_hider[kind], hider[kind]);
    }
    const bool shows_sky = pixels < 0.98 * view.lens().width_px * view.lens().height_px ||
                           std::ranges::any_of(samples, &GroundSample::outline_px);
    for (const int kind : {0, 1}) {
        for (int index = 0; index < lowest_hider[kind] && !shows_sky; ++index)
            shares[index].hiding.all[kind] = true;
    }
    return shares;
}

std::vector<GroundSample> sample_visible_ground(const Site& site, const camera::View& view,
                                                const Mesh& mesh) {
    GroundSampler sampler(site, view, mesh);
    for (const int leaf : mesh.leaves) sampler.draw(leaf);
    return sampler.samples();
}

}  // namespace overfly::terrain
