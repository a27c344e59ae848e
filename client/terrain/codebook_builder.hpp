#pragma once

#include <map>
#include <memory>

#include "client/terrain/codebook_page.hpp"
#include "client/terrain/selection.hpp"

namespace overfly::terrain {

/// Turns the selected imagery tiles into pages that are drawn straight from their codebooks. A page
/// that would come out as before is the same object.
class CodebookBuilder {
public:
    explicit CodebookBuilder(const Site& site) : site_(site) {}

    /// Every root must have a codebook picture.
    std::shared_ptr<const PageTree> build(const Selection& selection, const stream::TileSet& tiles,
                                          const Settings& settings, const camera::Lens& lens);

private:
    /// The levels that a rim is read from: right, below, and beyond both.
    using RimSources = std::array<stream::CodebookLevel, 3>;
    struct Rim {
        RimSources sources;
        std::shared_ptr<const codebook::Words> words;
    };
    using Rims = std::map<std::pair<dataset::TileKey, int>, Rim>;
    class Pass;

    const Site& site_;
    std::shared_ptr<const PageTree> last_ = std::make_shared<PageTree>();
    Rims rims_;
};

}  // namespace overfly::terrain
