#pragma once

#include <string>
#include <string_view>

#include "client/terrain/site.hpp"

namespace overfly::navigation {

struct TypedPlace {
    geo::Place place;  ///< At height 0.
    /// How the text was understood, as in "longitude first". Empty if it left no doubt.
    std::string reading;
    /// How far it lies from the data; 0 inside.
    double outside_m = 0;
};

/// Reads coordinates as people type and paste them: degrees in any notation, links to maps, UTM, or
/// the dataset's own grid. Where the text leaves a choice, it takes the reading that lies in the
/// data. Safe on untrusted input; throws Error.
TypedPlace read_place(std::string_view text, const terrain::Site& site);

}  // namespace overfly::navigation
