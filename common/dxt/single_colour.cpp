#include "common/dxt/single_colour.hpp"

#include <cstdlib>
#include <limits>

#include "common/dxt/format.hpp"

namespace overfly::dxt {
namespace {

// No value is farther than this from an entry: the widest gap is that of 5-bit midpoints.
constexpr int reach = 4;

SingleColourTable make_table(int bits) {
    SingleColourTable table{};
    std::array<int, 512> costs{};
    costs.fill(std::numeric_limits<int>::max());
    for (const int colours : {4, 3}) {
        for (int pair = 0; pair < 1 << (2 * bits); ++pair) {
            const int first = pair >> bits;
            const int second = pair & ((1 << bits) - 1);
            const int entry = channel_palette(first, second, bits, colours)[2];
            for (int value = std::max(entry - reach, 0); value <= std::min(entry + reach, 255);
                 ++value) {
                // Among equals the closest endpoints win, as GPUs differ least between them.
                const int cost = std::abs(value - entry) * 256 + std::abs(first - second);
                const int slot = value + (colours == 3 ? 256 : 0);
                if (cost >= costs[slot]) continue;
                costs[slot] = cost;
                table[slot] = first | second << 8;
            }
        }
    }
    return table;
}

}  // namespace

const SingleColourTable& single_colour_table(int bits) {
    static const std::array tables{make_table(5), make_table(6)};
    return tables[bits - 5];
}

}  // namespace overfly::dxt
