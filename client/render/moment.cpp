#include "client/render/moment.hpp"

#include <cctype>
#include <ctime>
#include <string_view>

#include "common/base/error.hpp"

namespace overfly::render {
namespace {

std::tm fields_of(const Reading& reading) {
    return {.tm_sec = reading.second_of_day % 60,
            .tm_min = reading.second_of_day / 60 % 60,
            .tm_hour = reading.second_of_day / 3600,
            .tm_mday = reading.day,
            .tm_mon = reading.month - 1,
            .tm_year = reading.year - 1900,
            .tm_isdst = -1};
}

/// Eats its way through a date and time.
class Scanner {
public:
    explicit Scanner(const std::string& text) : text_(text) {
        for (const unsigned char letter : text) upper_ += static_cast<char>(std::toupper(letter));
        rest_ = upper_;
    }

    bool done() const { return rest_.empty(); }
    bool at_digit() const { return !done() && rest_[0] >= '0' && rest_[0] <= '9'; }

    bool take(std::string_view word) {
        if (!rest_.starts_with(word)) return false;
        rest_.remove_prefix(word.size());
        return true;
    }

    void skip_spaces() {
        while (take(" ")) continue;
    }

    int number(int least_digits, int most_digits) {
        int value = 0;
        int digits = 0;
        for (; digits < most_digits && at_digit(); ++digits, rest_.remove_prefix(1))
            value = 10 * value + (rest_[0] - '0');
        require(digits >= least_digits);
        return value;
    }

    void require(bool holds) const {
        if (holds) return;
        throw Error(
            "\"{}\" is no date and time such as 2024-06-21T18:30+02:00 or \"2024-06-21 16:30 UTC\"",
            text_);
    }

private:
    const std::string& text_;
    std::string upper_;
    std::string_view rest_;
};

Reading scan_reading(Scanner& scanner) {
    Reading reading{scanner.number(4, 4)};
    for (int* part : {&reading.month, &reading.day}) {
        scanner.require(scanner.take("-") || scanner.take("/") || scanner.take(":"));
        *part = scanner.number(1, 2);
    }
    scanner.require(scanner.take("T") || scanner.take(" "));
    scanner.skip_spaces();
    const int hour = scanner.number(1, 2);
    scanner.require(scanner.take(":"));
    const int minute = scanner.number(2, 2);
    const int second = scanner.take(":") ? scanner.number(2, 2) : 0;
    if (scanner.take(".")) scanner.number(1, 9);
    scanner.require(hour < 24 && minute < 60 && second < 60);
    reading.second_of_day = 3600 * hour + 60 * minute + second;
    return reading;
}

std::optional<int> scan_zone_min(Scanner& scanner) {
    scanner.skip_spaces();
    if (scanner.done()) return std::nullopt;
    const bool named = scanner.take("Z") || scanner.take("UTC") || scanner.take("GMT");
    const int sign = scanner.take("+") ? 1 : scanner.take("-") ? -1 : 0;
    int zone_min = 0;
    if (sign != 0) {
        const int hours = scanner.number(1, 2);
        const int minutes = scanner.take(":") || scanner.at_digit() ? scanner.number(2, 2) : 0;
        scanner.require(hours <= 14 && minutes < 60);
        zone_min = sign * (60 * hours + minutes);
    }
    scanner.skip_spaces();
    scanner.require((named || sign != 0) && scanner.done());
    return zone_min;
}

}  // namespace

Reading reading_of(const Moment& moment) {
    const std::time_t shifted = moment.utc_s + 60 * moment.zone_min;
    std::tm fields{};
    gmtime_r(&shifted, &fields);
    return {fields.tm_year + 1900, fields.tm_mon + 1, fields.tm_mday,
            3600 * fields.tm_hour + 60 * fields.tm_min + fields.tm_sec};
}

Moment moment_of(const Reading& reading, int zone_min) {
    std::tm fields = fields_of(reading);
    return {timegm(&fields) - 60 * zone_min, zone_min};
}

Moment present_moment() {
    const std::time_t now = std::time(nullptr);
    std::tm fields{};
    localtime_r(&now, &fields);
    return {now, static_cast<int>(fields.tm_gmtoff / 60)};
}

Moment parse_moment(const std::string& text) {
    Scanner scanner(text);
    scanner.skip_spaces();
    if (scanner.take("NOW")) {
        scanner.require(scanner.done());
        return present_moment();
    }
    const Reading reading = scan_reading(scanner);
    const std::optional<int> zone_min = scan_zone_min(scanner);
    if (reading.year < first_year || reading.year > last_year)
        throw Error("the year runs from {} to {}, not {}", first_year, last_year, reading.year);
    const Reading real = reading_of(moment_of(reading, 0));
    if (real.month != reading.month || real.day != reading.day)
        throw Error("the calendar has no day {} in month {} of {}", reading.day, reading.month,
                    reading.year);
    if (zone_min) return moment_of(reading, *zone_min);

    std::tm fields = fields_of(reading);
    const std::time_t utc_s = std::mktime(&fields);
    return {utc_s, static_cast<int>(fields.tm_gmtoff / 60)};
}

std::string moment_text(const Moment& moment) {
    const auto [year, month, day, second] = reading_of(moment);
    return fmt::format("{}-{:02}-{:02}T{:02}:{:02}{}{}", year, month, day, second / 3600,
                       second / 60 % 60, second % 60 ? fmt::format(":{:02}", second % 60) : "",
                       moment.zone_min == 0 ? "Z" : zone_text(moment.zone_min));
}

std::string zone_text(int zone_min) {
    return fmt::format("{}{:02}:{:02}", zone_min < 0 ? '-' : '+', std::abs(zone_min) / 60,
                       std::abs(zone_min) % 60);
}

}  // namespace overfly::render
