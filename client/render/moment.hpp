#pragma once

#include <string>

#include "client/render/look.hpp"

namespace overfly::render {

/// The years in which the sun can be placed.
constexpr int first_year = 1901;
constexpr int last_year = 2099;

/// What a calendar and a clock show.
struct Reading {
    int year = 1970;
    int month = 1;
    int day = 1;
    int second_of_day = 0;
};

Reading reading_of(const Moment& moment);
/// A day past the end of its month runs on into the next.
Moment moment_of(const Reading& reading, int zone_min);

/// On this computer's clock.
Moment present_moment();

/// Takes "now", or ISO 8601 such as "2024-06-21T18:30+02:00", with or without the T and the
/// seconds, and with Z or UTC for a zone. With no zone it is this computer's, on that day. Throws
/// Error.
Moment parse_moment(const std::string& text);
/// In a form that parse_moment() takes.
std::string moment_text(const Moment& moment);
/// Such as "+05:30".
std::string zone_text(int zone_min);

}  // namespace overfly::render
