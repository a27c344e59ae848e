#include "baker/codebook/error_encoder.hpp"

#include "baker/codebook/allocation.hpp"
#include "common/codebook/error_map.hpp"

namespace overfly::codebook {
namespace {

constexpr int offers_per_block = (max_index_bits + 1) * precision_count;
/// Groups of eight blocks start on a 16-bit boundary, and the map ends with a spare word or two.
constexpr int padding_bits_per_group = 15;
constexpr int tail_bits = 64;

using Values = std::array<float, error_block_samples>;

/// Finds the nearest index to a position between the endpoints, from a table.
class IndexTable {
public:
    static constexpr int steps = 512;

    explicit IndexTable(int index_bits) {
        int index = 0;
        for (int step = 0; step < steps; ++step) {
            const float position = (static_cast<float>(step) + 0.5F) * 2 / steps - 1;
            while (index + 1 < 1 << index_bits &&
                   2 * position >
                       index_position(index, index_bits) + index_position(index + 1, index_bits))
                ++index;
            indices_[step] = index;
            positions_[step] = index_position(index, index_bits);
        }
    }

    std::uint8_t index(float position) const { return indices_[step_of(position)]; }

    /// The squared error of values quantised about `middle`, with endpoints `length` from it.
    float error(const Values& values, float middle, float length) const {
        std::array<int, error_block_samples> found;
        for (int i = 0; i < error_block_samples; ++i)
            found[i] = step_of((values[i] - middle) * (1 / length));
        Lanes squares{};
        for (int i = 0; i < error_block_samples; i += 4) {
            const Lanes shown{positions_[found[i]], positions_[found[i + 1]],
                              positions_[found[i + 2]], positions_[found[i + 3]]};
            const Lanes miss = Lanes{values[i], values[i + 1], values[i + 2], values[i + 3]} -
                               middle - shown * length;
            squares += miss * miss;
        }
        return sum_of(squares);
    }

private:
    static int step_of(float position) {
        return std::clamp(static_cast<int>((position + 1) * (steps / 2.0F)), 0, steps - 1);
    }

    std::array<std::uint8_t, steps> indices_;
    std::array<float, steps> positions_;
};

/// The field of this many bits that stands nearest to `value`.
int nearest_field(float value, int bits) {
    if (bits == 0) return 0;
    const float size =
        (std::sqrt(0.85F * 0.85F + 0.6F * std::min(std::abs(value), 100.0F)) - 0.85F) / 0.3F + 0.5F;
    const int code = static_cast<int>(size);
    return std::clamp(value < 0 ? -code : code, -(1 << (bits - 1)), (1 << (bits - 1)) - 1);
}

/// A colour's grey, orange and green: the three axes are at right angles.
std::array<float, 3> components(Colour colour) {
    return {dot(colour, grey(1)) / 3, dot(colour, orange_axis) / 2, dot(colour, green_axis) / 1.5F};
}

/// One block of the residual, and the line through its colours.
class BlockFit {
public:
    BlockFit(const ColourPlane& residual, const Rect& block) {
        for (int i = 0; i < error_block_samples; ++i) {
            colours_[i] =
                residual.at(block.x0 + i % error_block_side, block.y0 + i / error_block_side);
            mean_ += colours_[i] / error_block_samples;
        }
        for (const Colour colour : colours_)
            for (int row = 0; row < 3; ++row)
                scatter_[row] += (colour - mean_) * (colour - mean_)[row];
        for (int iteration = 0; iteration < 6; ++iteration) {
            axis_ = scattered(axis_) + axis_ * 1e-3F;
            axis_ /= std::sqrt(dot(axis_, axis_));
        }
    }

    /// Estimates. The line's error and the indices' are taken to be independent.
    void make_offers(std::span<const IndexTable> tables, float weight,
                     std::span<Offer> offers) const {
        const float spread = scatter_[0][0] + scatter_[1][1] + scatter_[2][2];
        const Values along = projected(axis_, mean_);
        std::array<float, max_index_bits + 1> kept{1};
        for (int bits = 1; bits <= max_index_bits; ++bits) {
            kept[bits] = best_length(tables[bits], along, bits, 1).second /
                         (dot(axis_, scattered(axis_)) + 1e-3F);
        }
        for (int precision = 0; precision < precision_count; ++precision) {
            const ErrorBlock block = line(0, precision);
            const Colour unit =
                block.direction() / std::sqrt(dot(block.direction(), block.direction()));
            const Colour offset = mean_ - block.midpoint();
            const float total = spread + error_block_samples * dot(offset, offset);
            const float on_line = dot(unit, scattered(unit)) +
                                  error_block_samples * dot(offset, unit) * dot(offset, unit);
            for (int bits = 0; bits <= (precision == 0 ? 0 : max_index_bits); ++bits) {
                offers[bits * precision_count + precision] = {
                    (total - on_line * (1 - kept[bits])) * weight,
                    error_record_bits(bits, precision)};
            }
        }
    }

    ErrorBlock encode(const IndexTable& table, int index_bits, int precision) const {
        ErrorBlock best = line(index_bits, precision);
        if (index_bits == 0) return best;
        const Colour direction = best.direction();
        const Colour measure = direction / dot(direction, direction);
        const int grey_bits = field_bits[precision][3];
        const Values along = projected(measure, mean_);
        const int length_code = best_length(table, along, index_bits, 1).first;
        // Few indices serve the crowd about the mean, and many must reach both extremes.
        const auto [low, high] = std::ranges::minmax(along);
        float least = std::numeric_limits<float>::infinity();
        for (const float toward_extremes : {0.0F, 0.5F, 1.0F}) {
            const Colour middle = mean_ + direction * ((low + high) / 2 * toward_extremes);
            for (int code = length_code - 2; code <= length_code + 1; ++code) {
                ErrorBlock block = best;
                block.fields[0] = std::clamp(code, 0, max_length_code);
                place_midpoint(block, middle);
                const Colour offset = block.midpoint() - mean_;
                const float shift = dot(offset, measure);
                const Colour aside = offset - direction * shift;
                const float error =
                    table.error(along, shift, block.length()) * dot(direction, direction) +
                    error_block_samples * dot(aside, aside);
                if (error >= least) continue;
                least = error;
                best = block;
            }
            if (grey_bits == 0) break;
        }
        const Values positions = projected(measure / best.length(), best.midpoint());
        std::ranges::transform(positions, best.indices.begin(),
                               [&](float at) { return table.index(at); });
        return best;
    }

private:
    Colour scattered(Colour vector) const {
        return scatter_[0] * vector[0] + scatter_[1] * vector[1] + scatter_[2] * vector[2];
    }

    Values projected(Colour measure, Colour origin) const {
        Values values;
        for (int i = 0; i < error_block_samples; ++i)
            values[i] = dot(colours_[i] - origin, measure);
        return values;
    }

    /// The length's code and its error, tried within `reach` codes of a guess.
    static std::pair<int, float> best_length(const IndexTable& table, const Values& values,
                                             int index_bits, int reach) {
        float squares = 0;
        float largest = 0;
        for (const float value : values) {
            squares += value * value;
            largest = std::max(largest, std::abs(value));
        }
        const float usual = 2.1F * std::sqrt(squares / error_block_samples);
        const float trust = static_cast<float>(index_bits - 1) / (max_index_bits - 1);
        const float guess = usual + (largest - usual) * std::sqrt(trust);
        const int middle = static_cast<int>(std::lround(4 * std::log2(std::max(guess, 1.0F))));
        std::pair best{0, std::numeric_limits<float>::infinity()};
        for (int step = -reach; step <= reach; ++step) {
            const int code = std::clamp(middle + step, 0, max_length_code);
            const float error = table.error(values, 0, std::exp2(static_cast<float>(code) / 4));
            if (error < best.second) best = {code, error};
        }
        return best;
    }

    static void place_midpoint(ErrorBlock& block, Colour wanted) {
        const EndpointFields& bits = field_bits[block.precision];
        const auto [level, orange, green] = components(wanted);
        block.fields[3] = nearest_field(level / block.grey_step(), bits[3]);
        block.fields[4] = nearest_field(orange, bits[4]);
        block.fields[5] = nearest_field(green, bits[5]);
    }

    /// A block with its direction and midpoint, and the shortest length.
    ErrorBlock line(int index_bits, int precision) const {
        ErrorBlock block{index_bits, precision};
        const auto [level, orange, green] = components(axis_);
        const float per_step =
            1 / (std::copysign(std::max(std::abs(level), 0.15F), level) * hue_step);
        block.fields[1] = nearest_field(orange * per_step, field_bits[precision][1]);
        block.fields[2] = nearest_field(green * per_step, field_bits[precision][2]);
        place_midpoint(block, mean_);
        return block;
    }

    std::array<Colour, error_block_samples> colours_;
    Colour mean_{};
    std::array<Colour, 3> scatter_{};
    Colour axis_{0.6F, 0.58F, 0.55F};
};

}  // namespace

ErrorMap encode_errors(const ColourPlane& residual, const Plane& weights, int budget_bits,
                       bool two_index_bits) {
    const int count = residual.width() * residual.height() / error_block_samples;
    const auto place = [&](int block) {
        return square_at(block, error_block_side, residual.width());
    };
    std::vector<IndexTable> tables;
    for (int bits = 0; bits <= max_index_bits; ++bits) tables.emplace_back(bits);

    std::vector<Offer> offers(count * offers_per_block);
    for (int block = 0; block < count; ++block) {
        const std::span own = std::span(offers).subspan(block * offers_per_block, offers_per_block);
        BlockFit(residual, place(block)).make_offers(tables, mean_of(weights, place(block)), own);
        for (int i = precision_count; two_index_bits && i < offers_per_block; ++i)
            if (i / precision_count != 2) own[i] = {};
    }
    const int directory = error_directory_words(count);
    const int record_bits = std::min(budget_bits - directory * 32, max_error_map_bits) -
                            directory / 2 * padding_bits_per_group - tail_bits;
    const Allocation allocation = allocate(offers, offers_per_block, record_bits);

    std::vector<ErrorBlock> blocks(count);
    for (int block = 0; block < count; ++block) {
        const int bits = allocation.picks[block] / precision_count;
        blocks[block] = BlockFit(residual, place(block))
                            .encode(tables[bits], bits, allocation.picks[block] % precision_count);
    }
    return pack_error_map(blocks);
}

}  // namespace overfly::codebook
