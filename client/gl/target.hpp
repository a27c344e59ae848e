#pragma once

#include "client/gl/handles.hpp"
#include "common/base/raster.hpp"

namespace overfly::gl {

/// An off-screen colour and depth buffer, bound on construction.
class Target {
public:
    /// Throws Error if the driver cannot make one of this size.
    Target(int width_px, int height_px);

    void bind() const;
    /// Opaque, with the top row first.
    Image read() const;

private:
    int width_px_;
    int height_px_;
    Renderbuffer colour_;
    Renderbuffer depth_;
    Framebuffer framebuffer_;
};

}  // namespace overfly::gl
