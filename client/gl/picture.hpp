#pragma once

#include <memory>

#include "common/base/raster.hpp"

namespace overfly::gl {

/// A picture on the GPU, for the interface to show. It must end before its context does.
class Picture {
public:
    enum class Filter { smooth, blocky };

    explicit Picture(const Image& image, Filter filter = Filter::smooth);
    Picture(Picture&&) noexcept;
    Picture& operator=(Picture&&) noexcept;
    ~Picture();

    /// As Dear ImGui takes a texture.
    void* handle() const;
    int width() const { return width_; }
    int height() const { return height_; }

private:
    struct Texels;

    std::unique_ptr<Texels> texels_;
    int width_;
    int height_;
};

}  // namespace overfly::gl
