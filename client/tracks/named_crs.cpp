#include "client/tracks/named_crs.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include <proj.h>

#include "client/tracks/formats.hpp"
#include "common/base/error.hpp"

namespace overfly::tracks {
namespace {

using Object = std::unique_ptr<PJ, decltype(&proj_destroy)>;

/// The authority and the code. Of a compound system, those of its first part, the horizontal one.
std::pair<std::string, std::string> code_in(const std::string& name) {
    std::vector<std::string> words(1);
    for (const unsigned char letter : name) {
        if (std::isalnum(letter) || letter == '.' || letter == '_') {
            words.back() += static_cast<char>(std::toupper(letter));
        } else if (!words.back().empty()) {
            words.emplace_back();
        }
    }
    const auto known = [](const std::string& word) {
        return word == "EPSG" || word == "ESRI" || word == "IGNF";
    };
    if (words.back().starts_with("CRS")) return {"OGC", words.back()};
    const auto authority = std::ranges::find_if(words, known);
    if (authority == words.end()) return {};
    // A version may stand between the two.
    const auto code = std::find_if(authority + 1, words.end(), [](const std::string& word) {
        return word.size() > 1 && word.find('.') == word.npos;
    });
    return {*authority, code == words.end() ? "" : *code};
}

}  // namespace

struct NamedCrs::Handles {
    std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context{proj_context_create(),
                                                                         proj_context_destroy};
    Object operation{nullptr, proj_destroy};
};

NamedCrs::NamedCrs(const std::string& name) : handles_(std::make_unique<Handles>()) {
    PJ_CONTEXT* context = handles_->context.get();
    proj_log_level(context, PJ_LOG_NONE);
    proj_context_set_enable_network(context, 0);
    const auto look_up = [&](const std::pair<std::string, std::string>& code) {
        return Object(proj_create_from_database(context, code.first.c_str(), code.second.c_str(),
                                                PJ_CATEGORY_CRS, 0, nullptr),
                      proj_destroy);
    };
    const Object source = look_up(code_in(name));
    const Object target = look_up({"EPSG", "4326"});
    if (source && target && proj_get_type(source.get()) != PJ_TYPE_GEOCENTRIC_CRS &&
        proj_get_type(source.get()) != PJ_TYPE_VERTICAL_CRS) {
        const Object operation(
            proj_create_crs_to_crs_from_pj(context, source.get(), target.get(), nullptr, nullptr),
            proj_destroy);
        if (operation)
            handles_->operation.reset(proj_normalize_for_visualization(context, operation.get()));
    }
    if (!handles_->operation) {
        throw Error("PROJ knows no map coordinate system {}; save the file in EPSG:4326",
                    excerpt(name));
    }
}

NamedCrs::~NamedCrs() = default;

std::optional<geo::LonLat> NamedCrs::to_lon_lat(geo::CrsPoint point) const {
    const PJ_XY place =
        proj_trans(handles_->operation.get(), PJ_FWD, proj_coord(point.x, point.y, 0, HUGE_VAL)).xy;
    if (!std::isfinite(place.x) || !std::isfinite(place.y)) return std::nullopt;
    return geo::LonLat{place.x, place.y};
}

}  // namespace overfly::tracks
