#include "client/stream/codebook_tile.hpp"

#include <algorithm>

#include "common/base/error.hpp"
#include "common/codebook/transform_map.hpp"
#include "common/codebook/wire.hpp"

namespace overfly::stream {
namespace {

void expect_sizes(const codebook::PartInfo& info, int part, std::size_t wire_bytes,
                  std::size_t gpu_bytes) {
    if (wire_bytes == info.wire_bytes && gpu_bytes == info.gpu_bytes) return;
    throw Error("part {} has {} bytes and {} unpacked, and its table says {} and {}", part,
                wire_bytes, gpu_bytes, info.wire_bytes, info.gpu_bytes);
}

}  // namespace

bool CodebookLevel::drawable() const {
    return picture &&
           std::ranges::all_of(pages, [](const auto& page) { return page.second != nullptr; });
}

CodebookTile::CodebookTile(ByteSpan table_part, int page_count)
    : table(codebook::read_table(table_part)) {
    for (int level = 0; level < codebook::level_count; ++level) {
        for (const int page : table[level].pages) {
            if (page >= page_count) throw Error("it needs public page {} of {}", page, page_count);
            levels[level].pages[page] = nullptr;
        }
    }
}

void CodebookTile::add(int part, ByteSpan bytes) {
    for (int index = 0; index < codebook::level_count; ++index) {
        CodebookLevel& level = levels[index];
        if (part == codebook::picture_part(index) && !level.picture) {
            auto picture = std::make_shared<codebook::Level>(codebook::read_level(bytes));
            expect_sizes(table[index].picture, part, bytes.size(), picture->gpu_bytes());
            if (codebook::pages_needed(*picture) != table[index].pages)
                throw Error("part {} needs other public pages than its table says", part);
            level.picture = std::move(picture);
        } else if (part == codebook::error_map_part(index) && level.picture && !level.errors) {
            auto errors = std::make_shared<codebook::ErrorMap>(
                codebook::read_error_map(bytes, level.picture->area));
            expect_sizes(table[index].error_map, part, bytes.size(), errors->gpu_bytes());
            level.errors = std::move(errors);
        }
    }
}

bool CodebookTile::add(const PublicPages& arrived) {
    bool any = false;
    for (CodebookLevel& level : levels) {
        for (auto& [number, texels] : level.pages) {
            const auto page = arrived.find(number);
            if (texels || page == arrived.end()) continue;
            texels = page->second;
            any = true;
        }
    }
    return any;
}

std::size_t CodebookTile::size_bytes() const {
    std::size_t total = sizeof(CodebookTile);
    for (const CodebookLevel& level : levels) {
        total += (level.picture ? level.picture->gpu_bytes() : 0) +
                 (level.errors ? level.errors->gpu_bytes() : 0);
    }
    return total;
}

}  // namespace overfly::stream
