#pragma once

#include "client/gl/handles.hpp"
#include "client/render/daylight.hpp"

namespace overfly::render {

/// All that lies behind the ground: the sky, the sun, and a blank, earth-coloured plain where
/// there is no data. It is a dome whose rows crowd toward the horizon, so the air is worked out for
/// a few thousand vertices and not for every pixel.
class Sky {
public:
    Sky();

    /// Fills what the depth buffer has left empty.
    void draw(const DrawPlan& plan, const Daylight& daylight) const;

private:
    /// A software renderer would run the code of both for every pixel of one program.
    gl::Program earth_program_;
    gl::Program air_program_;
    gl::VertexArray vertex_array_;
    gl::Buffer indices_;
};

}  // namespace overfly::render
