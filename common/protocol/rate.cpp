#include "common/protocol/rate.hpp"

#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>

#include "common/base/error.hpp"
#include "common/base/names.hpp"

namespace overfly::protocol {
namespace {

constexpr double largest = 0x1p63;

struct Quantity {
    double value;  ///< With its prefix multiplied in.
    std::string_view unit;
};

std::string_view trimmed(std::string_view text) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    while (text.ends_with(' ')) text.remove_suffix(1);
    return text;
}

std::optional<Quantity> parse_quantity(std::string_view text) {
    text = trimmed(text);
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc()) return std::nullopt;

    std::string_view unit = trimmed(text.substr(end - text.data()));
    const std::string lower = lower_case(unit);
    const std::size_t power = std::string_view("kmgt").find(lower[0]);
    if (power != std::string_view::npos) {
        const bool binary = lower[1] == 'i';
        value *= std::pow(binary ? 1024.0 : 1000.0, static_cast<double>(power + 1));
        unit.remove_prefix(binary ? 2 : 1);
    }
    if (std::signbit(value) || std::isnan(value) || value > largest) return std::nullopt;
    return Quantity{value, unit};
}

bool names_bytes(std::string_view unit) {
    return unit.empty() || unit == "B" || lower_case(unit) == "byte" || lower_case(unit) == "bytes";
}

}  // namespace

double parse_rate(std::string_view text) {
    if (auto quantity = parse_quantity(text)) {
        std::string_view& unit = quantity->unit;
        if (lower_case(unit).ends_with("/s") || lower_case(unit).ends_with("ps"))
            unit.remove_suffix(2);
        if (names_bytes(unit)) return quantity->value;
        if (unit == "b" || lower_case(unit) == "bit" || lower_case(unit) == "bits") {
            return quantity->value / 8;
        }
    }
    throw Error("{:?} is not a rate: write one such as 1Mbit, 500kbps, 250kB/s or 125000", text);
}

std::uint64_t parse_size(std::string_view text) {
    const auto quantity = parse_quantity(text);
    // Nobody measures a size in bits, so "50kb" means bytes.
    if (!quantity || !(names_bytes(quantity->unit) || quantity->unit == "b")) {
        throw Error("{:?} is not a size: write one such as 50000, 50kB or 2MiB", text);
    }
    return static_cast<std::uint64_t>(std::round(quantity->value));
}

}  // namespace overfly::protocol
