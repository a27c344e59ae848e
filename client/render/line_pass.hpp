#pragma once

#include <unordered_map>

#include "client/gl/handles.hpp"
#include "client/gl/program.hpp"
#include "client/render/draw_plan.hpp"
#include "client/render/gpu_scene.hpp"
#include "client/tracks/draping.hpp"

namespace overfly::render {

/// Draws lines and the fills of polygons on the ground. A track is laid out once, and draped once
/// for each scene, with no more detail than can be seen from there.
class LinePass {
public:
    /// How far a drawn line may stray from its track.
    static constexpr double tolerance_px = 0.6;

    LinePass();

    /// Over ground that has been drawn with this plan, at `resolution` of the lens's pixels.
    void draw(const std::vector<tracks::Line>& lines, const GpuScene& gpu_scene,
              const DrawPlan& plan, double resolution);

private:
    struct Draped {
        std::vector<tracks::DrapedLine> lines;
        std::vector<tracks::Knot> fill;
        /// From 0 for a polygon that is too small for its outline to be drawn, to 1.
        float outline_share = 1;
    };
    struct Laid {
        tracks::ProjectedTrack projected;
        std::optional<Draped> draped;
    };
    /// Consecutive lines that lie near each other, and are culled together.
    struct Group {
        camera::Box box;
        GLint first_index = 0;
        GLsizei index_count = 0;
        GLint first_fill = 0;
        GLsizei fill_count = 0;
        bool has_casing = false;
    };
    struct Buffers;

    void update(const std::vector<tracks::Line>& lines, const GpuScene& gpu_scene,
                const DrawPlan& plan);
    void upload(const terrain::Scene& scene);

    gl::Program program_;
    gl::VertexArray vertex_array_;
    gl::Buffer knots_;
    gl::Texture knots_texture_;
    gl::Buffer indices_;
    gl::Program fill_program_;
    gl::VertexArray fill_array_;
    gl::Buffer fills_;
    std::vector<Group> groups_;

    // What the buffers were filled for.
    std::vector<tracks::Line> lines_;
    std::unordered_map<std::shared_ptr<const tracks::Track>, Laid> laid_;
    dataset::Grid grid_;
    geo::LatticeRect bounds_;
    GpuScene::Mark mark_;
    double focal_px_ = 0;
};

}  // namespace overfly::render
