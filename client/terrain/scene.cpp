#include "client/terrain/scene.hpp"

#include <algorithm>
#include <map>

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "client/terrain/layer_batches.hpp"
#include "client/terrain/picking.hpp"

namespace overfly::terrain {
namespace {

/// Small enough to be culled well, and large enough for a draw call.
constexpr std::size_t batch_triangles = 1500;

Surface surface_of(const Mesh& mesh, const Mesh* old, const Mesh::Triangle& triangle) {
    const geo::LatticeRect bounds = mesh.bounds_of(triangle);
    Surface surface{mesh.imagery->tile(triangle.imagery), mesh.heights->tile(triangle.heights)};
    if (surface.imagery && overlap(surface.imagery->valid, bounds).empty())
        surface.imagery = nullptr;
    const auto earlier = [](const DrawnTile* now, const DrawnTile* before) {
        return now && before ? before : now;
    };
    surface.old_imagery =
        earlier(surface.imagery, old ? old->imagery->tile(triangle.old_imagery) : nullptr);
    surface.old_heights =
        earlier(surface.heights, old ? old->heights->tile(triangle.old_heights) : nullptr);
    const DrawnTile* shown = surface.imagery ? surface.imagery : surface.heights;
    if (shown && (shown->coverage || !shown->valid.contains(bounds))) surface.edges = Edges::either;
    return surface;
}

/// In the order of first appearance, so that the picture does not depend on addresses.
std::vector<SurfaceGroup> group_by_tiles(const Mesh& mesh, const Mesh* old) {
    std::map<Surface, std::size_t> group_of;
    std::vector<SurfaceGroup> groups;
    std::size_t last = 0;
    for (const int leaf : mesh.leaves) {
        const Surface surface = surface_of(mesh, old, mesh.triangles[leaf]);
        if (!surface.imagery && !surface.heights) continue;
        if (groups.empty() || groups[last].surface != surface) {
            last = group_of.try_emplace(surface, groups.size()).first->second;
            if (last == groups.size()) groups.push_back({surface, {}});
        }
        groups[last].leaves.push_back(leaf);
    }
    return groups;
}

/// Those that have gone stay above the rest while they fade out.
std::vector<SceneLayer> scene_layers(const LayerStack& stack, const LayerStack* old,
                                     geo::LatticePoint origin) {
    std::vector<SceneLayer> layers;
    for (const Layer& layer : stack.layers) {
        const Layer* before = old ? old->find(layer.id) : nullptr;
        if (before && before->manifest->grid != layer.manifest->grid) before = nullptr;
        const float old_opacity = !old ? layer.opacity : before ? before->opacity : 0;
        layers.push_back({&layer, before, old && !before, false, old_opacity, layer.opacity});
    }
    for (std::size_t i = 0; old && !stack.is_single && i < old->layers.size(); ++i) {
        const Layer& gone = old->layers[i];
        if (!stack.find(gone.id)) layers.push_back({&gone, nullptr, false, true, gone.opacity, 0});
    }
    for (SceneLayer& layer : layers)
        layer.origin = layer.now->place->to_layer(layer.now->place->nearest(origin));
    if (stack.is_single) layers[0].origin = origin;
    return layers;
}

/// Adds each vertex of the mesh once for each pair of layers that it is drawn from.
class VertexWriter {
public:
    VertexWriter(const Site& site, const Mesh& mesh, Scene& scene)
        : site_(site), mesh_(mesh), scene_(scene), written_(mesh.vertices.size()) {
        scene.vertices.reserve(mesh.vertices.size());
    }

    std::uint32_t index_of(int vertex, const std::array<int, 2>& layers) {
        Written& written = written_[vertex];
        if (std::exchange(written.layers, layers) == layers) return written.index;
        const Mesh::Vertex& from = mesh_.vertices[vertex];
        const auto on_lattice = [&](const SceneLayer& layer) {
            const geo::LatticePoint point =
                layer.now->place->to_layer(site_.short_of_poles(from.point));
            return glm::vec2(point.u - layer.origin.u, point.v - layer.origin.v);
        };
        const glm::vec2 first = on_lattice(scene_.layers[layers[0]]);
        written.index = static_cast<std::uint32_t>(scene_.vertices.size());
        scene_.vertices.push_back(
            {(from.old_position - scene_.origin) * scene_.axes,
             (from.position - scene_.origin) * scene_.axes,
             {first, layers[0] == layers[1] ? first : on_lattice(scene_.layers[layers[1]])},
             from.old_height_m,
             from.height_m});
        scene_.fades |= from.old_position != from.position;
        return written.index;
    }

private:
    struct Written {
        std::array<int, 2> layers{-1, -1};
        std::uint32_t index = 0;
    };

    const Site& site_;
    const Mesh& mesh_;
    Scene& scene_;
    std::vector<Written> written_;
};

camera::Box box_around(const Scene& scene, const Batch& batch) {
    glm::vec3 least(INFINITY);
    glm::vec3 most(-INFINITY);
    float top_m = -INFINITY;
    for (std::uint32_t i = 0; i < batch.index_count; ++i) {
        const SceneVertex& vertex = scene.vertices[scene.indices[batch.first_index + i]];
        least = glm::min(least, glm::min(vertex.position, vertex.old_position));
        most = glm::max(most, glm::max(vertex.position, vertex.old_position));
        top_m = std::max({top_m, vertex.height_m, vertex.old_height_m});
    }
    return {scene.origin + scene.axes * (glm::dvec3(least) + glm::dvec3(most)) / 2.0, scene.axes,
            (glm::dvec3(most) - glm::dvec3(least)) / 2.0, top_m};
}

}  // namespace

Scene make_scene(const Site& site, const camera::View& view, std::shared_ptr<const Mesh> mesh,
                 const Mesh* old) {
    Scene scene{.origin = view.eye(),
                .axes = site.world().axes(view.pose().place),
                .lattice_origin = point_below(site, view.pose().place),
                .lowest_m = site.lowest_m(),
                .highest_m = site.highest_m()};
    if (old) scene.old_layers = old->layers;
    scene.layers = scene_layers(*mesh->layers, scene.old_layers.get(), scene.lattice_origin);
    for (const SceneLayer& layer : scene.layers) scene.fades |= layer.opacity != layer.old_opacity;
    std::vector<SurfaceGroup> groups =
        mesh->layers->is_single ? group_by_tiles(*mesh, old) : group_by_layers(*mesh, scene.layers);
    std::ranges::stable_sort(groups, {},
                             [](const SurfaceGroup& group) { return group.surface.layers; });

    VertexWriter vertices(site, *mesh, scene);
    const bool mirrored = glm::determinant(site.pixel_steps_m(site.bounds().centre())) < 0;
    scene.indices.reserve(3 * mesh->leaves.size());
    for (const auto& [surface, leaves] : groups) {
        scene.fades |=
            surface.imagery != surface.old_imagery || surface.heights != surface.old_heights;
        for (std::size_t first = 0; first < leaves.size(); first += batch_triangles) {
            const std::size_t count = std::min(batch_triangles, leaves.size() - first);
            Batch batch{surface, static_cast<std::uint32_t>(scene.indices.size()),
                        static_cast<std::uint32_t>(3 * count)};
            for (std::size_t i = first; i < first + count; ++i) {
                const Mesh::Triangle& triangle = mesh->triangles[leaves[i]];
                for (const int vertex : {triangle.apex, mirrored ? triangle.right : triangle.left,
                                         mirrored ? triangle.left : triangle.right}) {
                    scene.indices.push_back(vertices.index_of(vertex, surface.layers));
                }
            }
            batch.box = box_around(scene, batch);
            scene.batches.push_back(batch);
        }
    }
    scene.mesh = std::move(mesh);
    return scene;
}

}  // namespace overfly::terrain
