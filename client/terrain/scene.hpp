#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <glm/vec4.hpp>

#include "client/terrain/blending.hpp"
#include "client/terrain/difference.hpp"
#include "client/terrain/mesh.hpp"
#include "client/terrain/tile_builder.hpp"

namespace overfly::terrain {

/// Relative to the scene's origin, so that floats are finest where the camera is.
struct SceneVertex {
    glm::vec3 old_position;
    glm::vec3 position;
    /// On the imagery's lattice and on that of the heights, each from its layer's origin.
    glm::vec4 lattices;
    float old_height_m;
    float height_m;
};

/// Which edges of the data may cross some ground, and end it.
enum class Edges {
    none,
    /// It goes on as far as either kind does, and is tinted by height where it has no imagery.
    either,
    imagery,
    heights
};

/// The tiles that some ground is drawn from, and fades from. Null where there is none.
struct Surface {
    const DrawnTile* imagery = nullptr;
    const DrawnTile* heights = nullptr;
    const DrawnTile* old_imagery = nullptr;
    const DrawnTile* old_heights = nullptr;
    Edges edges = Edges::none;

    // The rest is for several layers.
    std::array<int, 2> layers{};  ///< Of the imagery and of the heights, among the scene's.
    /// It is drawn only within these, each on its own layer's lattice.
    std::array<geo::LatticeRect, 2> clips{everywhere, everywhere};
    int rank = 0;  ///< It is drawn after those of a lower rank.
    /// Another surface draws the same ground below it.
    bool lies_on_ground = false;
    bool blends = false;  ///< By the opacity of the imagery's layer.

    bool is_clipped() const { return clips[0] != everywhere || clips[1] != everywhere; }
    auto operator<=>(const Surface&) const = default;
};

/// One layer of a scene.
struct SceneLayer {
    const Layer* now = nullptr;
    /// The same in the scene before. Null if it was not there, or there was no such scene.
    const Layer* before = nullptr;
    bool arrives = false;  ///< There is a scene before, and it was not in that.
    /// Only the scene before had it, and `now` is from that one.
    bool leaves = false;
    float old_opacity = 1;
    float opacity = 1;
    geo::LatticePoint origin;  ///< Near the camera, on its own lattice.

    bool is_opaque() const { return opacity == 1 && old_opacity == 1; }
};

/// Triangles that lie together and are drawn alike.
struct Batch {
    Surface surface;
    std::uint32_t first_index = 0;
    std::uint32_t index_count = 0;
    camera::Box box;
};

/// A selected tile, for the panel's map.
struct TileReport {
    dataset::TileKey key;
    geo::LatticeRect area;
    int level = 0;  ///< The finest that it draws, counted from the finest of its pyramid.
    bool in_view = false;
    TileMasks masks;
};

/// About what the selected imagery takes on the GPU in each of its forms.
struct ImageryBytes {
    std::size_t rgba = 0;
    std::size_t dxt1 = 0;
    std::size_t codebook = 0;
    std::size_t codebook_corrected = 0;
};

/// All that is drawn for a while, and never changed. It starts out looking exactly like the scene
/// before it, and one clock fades all of it in, so that neighbours never disagree on the way.
struct Scene {
    /// Of the common grid, on which its points lie. With no exaggeration.
    std::shared_ptr<const dataset::Manifest> manifest;
    glm::dvec3 origin{0};
    glm::dmat3 axes{1};  ///< East, north and up at the origin.
    geo::LatticePoint lattice_origin;
    double lowest_m = 0;
    double highest_m = 0;
    double exaggeration = 1;  ///< Every height in it is this many times the true one.

    std::vector<SceneVertex> vertices;
    std::vector<std::uint32_t> indices;  ///< Anticlockwise from above.
    std::vector<Batch> batches;
    bool fades = false;  ///< Whether its end looks any different from its start.
    bool lit = true;     ///< Whether it was made to be shaded.

    std::shared_ptr<const Mesh> mesh;
    std::vector<SceneLayer> layers;  ///< From the bottom up.
    /// They own the tiles that the surfaces fade from.
    std::shared_ptr<const LayerStack> old_layers;
    /// Owns the tiles that calibration has put in place of the mesh's own.
    std::shared_ptr<const TileTree> substituted_imagery;

    geo::LatticePoint focus;
    /// What the colours of a difference between two layers stand for, if there are any.
    std::optional<DifferenceScale> difference;

    /// The top layer at the focus, of which the panel shows more. Points are on its own lattice.
    struct Inspected {
        std::shared_ptr<const TileTree> imagery = std::make_shared<TileTree>();
        std::vector<TileReport> tiles;
        geo::LatticePoint eye;
        geo::LatticePoint focus;
    } inspected;
    std::size_t tile_count = 0;
    ImageryBytes imagery_bytes;
    BuildWork work;
};

/// Lays a mesh out for the GPU. `old` is the mesh that it was built to morph from.
Scene make_scene(const Site& site, const camera::View& view, std::shared_ptr<const Mesh> mesh,
                 const Mesh* old = nullptr);

}  // namespace overfly::terrain
