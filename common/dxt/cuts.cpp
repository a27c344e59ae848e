#include "common/dxt/cuts.hpp"

#include <array>
#include <map>
#include <utility>

#include "common/dxt/format.hpp"

namespace overfly::dxt {
namespace {

std::vector<CutFamily> make_families(int colours) {
    // The key starts with the number of empty clusters, so that the likely winners come first.
    std::map<std::pair<int, std::array<int, 4>>, CutFamily> by_key;
    for (int i = 0; i <= block_texels; ++i) {
        for (int j = i; j <= (colours == 4 ? block_texels : i); ++j) {
            for (int k = j; k <= block_texels; ++k) {
                std::array kinds{i, j - i, k - j, block_texels - k};
                int empty = 0;
                for (int& size : kinds) {
                    empty += size == 0 ? 1 : 0;
                    size = size == 0 ? 0 : 1 + size % 2;
                }
                if (empty < 3) by_key[{empty, kinds}].push_back(Cut(i, j, k));
            }
        }
    }
    std::vector<CutFamily> families;
    families.reserve(by_key.size());
    for (auto& [key, family] : by_key) families.push_back(std::move(family));
    return families;
}

}  // namespace

const std::vector<CutFamily>& cut_families(int colours) {
    static const std::array families{make_families(3), make_families(4)};
    return families[colours - 3];
}

}  // namespace overfly::dxt
