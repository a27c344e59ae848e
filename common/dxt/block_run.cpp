#include "common/dxt/block_run.hpp"

#include <algorithm>
#include <cstring>

namespace overfly::dxt {

BlockTexels read_block(const Image& image, std::size_t index) {
    const std::size_t across = blocks_along(image.width());
    const int left = static_cast<int>(index % across) * block_side;
    const int top = static_cast<int>(index / across) * block_side;
    const int width = std::min(block_side, image.width() - left);
    const int height = std::min(block_side, image.height() - top);
    BlockTexels block;
    for (int y = 0; y < height; ++y) {
        const Rgba* from = image.row(top + y) + left;
        Rgba* to = &block.texels[y * block_side];
        // A constant size makes the usual case one move.
        if (width == block_side) {
            std::memcpy(to, from, block_side * sizeof(Rgba));
        } else {
            std::copy_n(from, width, to);
        }
        block.inside |= ((1U << width) - 1) << (y * block_side);
    }
    return block;
}

}  // namespace overfly::dxt
