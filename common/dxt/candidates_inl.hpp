// The exact search's lower bounds, with one candidate palette of one channel in each 16-bit lane.

#if defined(OVERFLY_DXT_CANDIDATES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef OVERFLY_DXT_CANDIDATES_INL
#undef OVERFLY_DXT_CANDIDATES_INL
#else
#define OVERFLY_DXT_CANDIDATES_INL
#endif

#include <algorithm>
#include <bit>
#include <cstring>

#include <hwy/highway.h>

#include "common/dxt/exact_block.hpp"

HWY_BEFORE_NAMESPACE();
namespace overfly::dxt::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using BoundTag = hn::ScalableTag<std::uint16_t>;
using Bounds = hn::Vec<BoundTag>;
constexpr std::size_t bound_lanes = hn::MaxLanes(BoundTag());
static_assert(ChannelTable::row_alignment % bound_lanes == 0);

/// Sums stop here. That, like rounding down, keeps a lower bound a lower bound.
constexpr int saturated = UINT16_MAX;

HWY_INLINE Bounds bounds(int value) {
    return hn::Set(BoundTag(), static_cast<std::uint16_t>(value));
}
HWY_INLINE int least_of(Bounds values) {
    return hn::GetLane(hn::MinOfLanes(BoundTag(), values));
}

/// A bit for each lane that is below `limit`.
HWY_INLINE std::uint32_t lanes_below(Bounds values, int limit) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(BoundTag(), values < bounds(std::max(limit, 0)), bytes.data());
    std::uint32_t bits = 0;
    std::memcpy(&bits, bytes.data(), sizeof bits);
    return bits;
}

/// A vector's lanes, to be read one by one.
class LaneValues {
public:
    HWY_INLINE explicit LaneValues(Bounds values) {
        hn::StoreU(values, BoundTag(), values_.data());
    }
    HWY_INLINE int operator[](int lane) const { return values_[lane]; }
    HWY_INLINE std::uint32_t below(int limit) const {
        return lanes_below(hn::LoadU(BoundTag(), values_.data()), limit);
    }

private:
    std::array<std::uint16_t, bound_lanes> values_;
};

/// One channel of a block. Its bounds are weighted errors in units of 2^shift.
struct Channel {
    const ExactBlock* block;
    int number;
    int shift;

    HWY_INLINE int value(int texel) const { return block->value(texel, number); }
    HWY_INLINE int weight() const { return block->weight(number); }
    HWY_INLINE Bounds scaled(Bounds squares) const {
        if (shift == 0 && weight() == 1) return squares;
        return hn::Min(hn::ShiftRightSame(squares, shift), bounds(saturated / weight())) *
               bounds(weight());
    }
};

struct Candidate {
    ChannelPalette palette;
    int bound;
};

/// For one palette of one or two channels, the distance from each entry to each texel.
class Distances {
public:
    HWY_INLINE Distances(const Channel& channel, const ChannelPalette& palette) : doubled_{} {
        add(channel, palette);
    }

    HWY_INLINE void add(const Channel& channel, const ChannelPalette& palette) {
        const hn::ScalableTag<std::int32_t> tag;
        const auto weight = hn::Set(tag, channel.weight());
        for (int k = 0; k < 4; ++k) {
            for (std::size_t i = 0; i < block_texels; i += hn::Lanes(tag)) {
                const auto difference = hn::LoadU(tag, channel.block->values(channel.number) + i) -
                                        hn::Set(tag, palette[k]);
                const auto held = hn::LoadU(tag, &doubled_[k][i]) & hn::Set(tag, saturated);
                const auto sum = hn::Min(
                    held + hn::ShiftRightSame(difference * difference * weight, channel.shift),
                    hn::Set(tag, saturated));
                hn::StoreU(sum | hn::ShiftLeft<16>(sum), tag, &doubled_[k][i]);
            }
        }
    }

    HWY_INLINE Bounds in_every_lane(int texel, int entry) const {
        return hn::BitCast(BoundTag(),
                           hn::Set(hn::ScalableTag<std::int32_t>(), doubled_[entry][texel]));
    }

private:
    /// In both halves of a word: spreading 32 bits over a vector is a plain load, unlike 16.
    std::array<std::array<std::int32_t, block_texels>, 4> doubled_;
};

/// Candidates of one channel, in groups of one vector. A group's distances are made on first use.
class Candidates {
public:
    HWY_INLINE void reset(const Channel& channel) {
        channel_ = channel;
        list_.clear();
        groups_ready_ = 0;
    }
    HWY_INLINE std::vector<Candidate>& list() { return list_; }

    /// The bound for each candidate from `first` on, if each texel takes one index for both it and
    /// `others`. Lanes past the end of the list are saturated.
    HWY_INLINE Bounds joint_bounds(const Distances& others, std::size_t first) {
        const std::size_t number = first / bound_lanes;
        while (groups_ready_ <= number) prepare_next_group();
        const Group& group = groups_[number];
        Bounds sum = group.padding;
        for (int i = 0; i < channel_.block->count(); ++i) {
            std::array<Bounds, 4> to;
#pragma GCC unroll 4
            for (int k = 0; k < 4; ++k)
                to[k] = hn::SaturatedAdd(group.distances[i][k], others.in_every_lane(i, k));
            sum = hn::SaturatedAdd(sum, hn::Min(hn::Min(to[0], to[1]), hn::Min(to[2], to[3])));
        }
        return sum;
    }

private:
    struct Group {
        std::array<std::array<Bounds, 4>, block_texels> distances;
        Bounds padding;
    };

    HWY_NOINLINE void prepare_next_group() {
        const std::size_t first = groups_ready_ * bound_lanes;
        const std::size_t count = std::min(bound_lanes, list_.size() - first);
        std::array<std::array<std::uint16_t, bound_lanes>, 4> entries{};
        for (std::size_t lane = 0; lane < count; ++lane) {
#pragma GCC unroll 4
            for (int k = 0; k < 4; ++k) entries[k][lane] = list_[first + lane].palette[k];
        }
        Group& group = groups_[groups_ready_++];
        group.padding = hn::IfThenZeroElse(hn::FirstN(BoundTag(), count), bounds(saturated));
        const Channel channel = channel_;
        for (int i = 0; i < channel.block->count(); ++i) {
            const Bounds value = bounds(channel.value(i));
#pragma GCC unroll 4
            for (int k = 0; k < 4; ++k) {
                // A negative difference wraps around, and its square comes out right.
                const Bounds difference = hn::LoadU(BoundTag(), entries[k].data()) - value;
                group.distances[i][k] = channel.scaled(difference * difference);
            }
        }
    }

    static constexpr std::size_t most_candidates = 64 * 65;

    std::array<Group, most_candidates / bound_lanes> groups_;
    std::size_t groups_ready_;
    std::vector<Candidate> list_;
    Channel channel_;
};

}  // namespace overfly::dxt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
