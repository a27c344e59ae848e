// The exact search's first bound, which looks at one channel alone.

#if defined(OVERFLY_DXT_CHANNEL_BOUNDS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef OVERFLY_DXT_CHANNEL_BOUNDS_INL
#undef OVERFLY_DXT_CHANNEL_BOUNDS_INL
#else
#define OVERFLY_DXT_CHANNEL_BOUNDS_INL
#endif

#include <numeric>

#include "common/dxt/candidates_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace overfly::dxt::HWY_NAMESPACE {

/// Each palette's error in one channel, if every texel may take its nearest entry there.
class ChannelBounds {
public:
    /// Returns the least bound. Palettes that reach `limit` may be left out, here and in the list.
    HWY_NOINLINE int compute(const Channel& channel, int colours, int limit) {
        table_ = &ChannelTable::of(channel_bits[channel.number], colours);
        find_live_groups(channel, limit);
        const int texels = channel.block->count();
        std::array<const std::uint16_t*, block_texels> rows{};
        for (int i = 0; i < texels; ++i) rows[i] = table_->squared_distances(channel.value(i));
        Bounds least = bounds(saturated);
        for (std::size_t group = 0; group < live_count_; ++group) {
            const std::size_t first = live_[group];
            Bounds sum = bounds(0);
#pragma GCC unroll 4
            for (int i = 0; i < texels; ++i)
                sum = hn::SaturatedAdd(sum, hn::Load(BoundTag(), rows[i] + first));
            sum = channel.scaled(sum);
            hn::StoreU(sum, BoundTag(), &values_[first]);
            least = hn::Min(least, sum);
        }
        least_ = least_of(least);
        return least_;
    }

    /// The palettes whose bound is below `limit`, in rising order of it.
    HWY_NOINLINE void list_below(int limit, bool with_mirrors, std::vector<Candidate>& list) {
        const std::span<const std::uint16_t> chosen = choose_below(limit);
        // A counting sort. Each bound is rounded down to its bucket's, which makes the order exact.
        constexpr int bucket_bits = 5;
        const int coarseness =
            std::max<int>(std::bit_width<unsigned>(limit - least_) - bucket_bits, 0);
        const int copies = with_mirrors ? 2 : 1;
        std::array<int, (1 << bucket_bits) + 1> starts{};
        for (const int index : chosen)
            starts[((values_[index] - least_) >> coarseness) + 1] += copies;
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        list.resize(chosen.size() * copies);
        for (const int index : chosen) {
            const int bucket = (values_[index] - least_) >> coarseness;
            const int bound = least_ + (bucket << coarseness);
            const ChannelPalette palette = table_->palettes()[index];
            Candidate* slot = &list[starts[bucket]];
            starts[bucket] += copies;
            slot[0] = {palette, bound};
            if (with_mirrors) slot[1] = {mirrored(palette), bound};
        }
    }

private:
    /// The lowest and the highest texel alone rule out most groups, for two loads in place of 16.
    HWY_INLINE void find_live_groups(const Channel& channel, int limit) {
        const auto [lowest, highest] = std::ranges::minmax(
            std::span(channel.block->values(channel.number), channel.block->count()));
        const std::uint16_t* low_row = table_->squared_distances(lowest);
        // If the two are equal they may be one texel, which must not count twice.
        const Bounds high_mask = bounds(lowest == highest ? 0 : saturated);
        const std::uint16_t* high_row = table_->squared_distances(highest);
        const std::size_t row_size = table_->row_size();
        std::size_t count = 0;
        for (std::size_t first = 0; first < row_size; first += bound_lanes) {
            const Bounds sum = hn::SaturatedAdd(hn::Load(BoundTag(), low_row + first),
                                                hn::Load(BoundTag(), high_row + first) & high_mask);
            live_[count] = first;
            count += hn::AllFalse(BoundTag(), channel.scaled(sum) < bounds(limit)) ? 0 : 1;
        }
        live_count_ = count;
    }

    HWY_INLINE std::span<const std::uint16_t> choose_below(int limit) {
        const std::size_t palettes = table_->palettes().size();
        std::size_t count = 0;
        for (std::size_t group = 0; group < live_count_; ++group) {
            const std::size_t first = live_[group];
            for (std::uint32_t bits = lanes_below(hn::LoadU(BoundTag(), &values_[first]), limit);
                 bits != 0; bits &= bits - 1) {
                chosen_[count] = first + std::countr_zero(bits);
                count += chosen_[count] < palettes ? 1 : 0;
            }
        }
        return {chosen_.data(), count};
    }

    static constexpr std::size_t most_palettes = 64 * 65 / 2;
    static_assert(most_palettes % ChannelTable::row_alignment == 0);

    const ChannelTable* table_;
    std::array<std::uint16_t, most_palettes> values_;
    std::array<std::uint16_t, most_palettes> chosen_;
    std::array<std::uint16_t, most_palettes / bound_lanes> live_;  ///< Each group's first palette.
    std::size_t live_count_;
    int least_;
};

}  // namespace overfly::dxt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
