#include "client/app/settings_file.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

#include "client/app/saved_toml.hpp"
#include "common/base/error.hpp"
#include "common/text/text_file.hpp"

namespace overfly::app {
namespace {

constexpr const char* opening_lines =
    "# Overfly's settings. The viewer keeps your comments, and keys that it does not know.\n"
    "version = 1\n";

using Names = std::initializer_list<std::string_view>;

/// Every key of the file. Version 1 is frozen: keys may be added, but none may change its meaning.
template <typename Tuning, typename Visitor>
void for_each_setting(Tuning& tuning, Visitor& visitor) {
    auto& terrain = tuning.terrain;
    visitor.number("texel_px", terrain.texel_px, 0.5, 8);
    visitor.number("height_tolerance", terrain.height_tolerance, 0.03, 8);
    visitor.number("mesh_error_px", terrain.mesh_error_px, 0.1, 16);
    visitor.number("max_triangles", terrain.max_triangles, 5e3, 3e6);
    visitor.number("exaggeration", terrain.exaggeration, 0.1, 100);
    visitor.choice("textures", terrain.textures, {"jpeg2000", "codebook", "codebook-corrected"});
    visitor.choice("gpu_format", terrain.gpu_format, {"dxt1", "rgba"});
    visitor.number("gpu_memory_bytes", terrain.gpu_budget_bytes, 1e6, 1e12);
    visitor.number("memory_bytes", terrain.ram_budget_bytes, 1e7, 1e13);

    visitor.choice("layout", terrain.layout, {"adaptive", "3x3"});
    visitor.choice("smoothing", terrain.masks.smoothing, {"continuous", "paper", "off"});
    visitor.choice("mask_shape", terrain.masks.shape, {"linear", "cubic", "quintic"});
    visitor.number("mask_width", terrain.masks.width, 0.02, 0.5);
    visitor.number("mask_core", terrain.masks.core, 0, 0.95);
    visitor.number("mask_d_high", terrain.masks.d_high, 0, 4);
    visitor.number("mask_d_middle", terrain.masks.d_middle, 0, 4);
    visitor.truth("fades", tuning.fades);

    visitor.number("bandwidth_bytes_per_s", tuning.shaping.bytes_per_s, 0, 1e12);
    visitor.number("thrift", tuning.thrift, 0, terrain::most_thrift);
    visitor.choice("schedule", tuning.schedule,
                   {"optimal", "constant-ratio", "mesh-first", "texture-first", "paper"});
    visitor.choice("metric", tuning.metric, {"mse", "mannos-sakrison", "daly"});

    auto& look = tuning.look;
    visitor.number("sun_azimuth_deg", look.sun_azimuth_deg, -360, 360);
    visitor.number("sun_elevation_deg", look.sun_elevation_deg, -90, 90);
    visitor.number("sunlight", look.sunlight, 0, 2);
    visitor.number("skylight", look.skylight, 0, 3);
    visitor.number("clarity", look.clarity, 0.1, 20);
    visitor.truth("shadows", look.shadows);
    visitor.truth("contours", look.contours);
    visitor.number("contour_interval_m", look.contour_interval_m, 0, 5000);
    visitor.truth("slopes", look.slopes);
    visitor.truth("labels", look.labels);
    visitor.number("anisotropy", look.anisotropy, 1, 16);
    visitor.number("samples", look.samples, 1, 16);
    visitor.number("shadow_map_px", look.shadow_map_px, 256, 8192);
    visitor.truth("adapts_quality", look.adapts);
    visitor.number("target_fps", look.target_fps, 0, 240);

    visitor.choice("units", tuning.units, {"metric", "us"});
    visitor.number("ui_scale", tuning.ui_scale, 0, ui::most_ui_scale);
    visitor.truth("panel_folded", tuning.panel_folded);
}

/// Spells each setting as TOML.
struct Writer {
    template <typename Number>
    void number(const char* key, Number value, double /*least*/, double /*most*/) {
        values[key] = fmt::format("{}", value);
    }
    void number(const char* key, std::optional<float> value, double /*least*/, double /*most*/) {
        values[key] = value ? fmt::format("{}", *value) : "";
    }
    template <typename Enum>
    void choice(const char* key, Enum value, Names names) {
        values[key] = fmt::format("\"{}\"", names.begin()[static_cast<int>(value)]);
    }
    void truth(const char* key, bool value) { values[key] = value ? "true" : "false"; }

    std::map<std::string, std::string> values;
};

std::map<std::string, std::string> spelled(const ui::Tuning& tuning) {
    Writer writer;
    for_each_setting(tuning, writer);
    return writer.values;
}

struct Reader {
    template <typename Number>
    void number(const char* key, Number& value, double least, double most) {
        const toml::node* node = table.get(key);
        if (!node) return;
        const double given = node->is_number() ? node->value_or<double>(NAN) : NAN;
        constexpr bool whole = std::is_integral_v<Number>;
        if (given >= least && given <= most && (!whole || given == std::floor(given))) {
            value = static_cast<Number>(given);
        } else {
            refuse(key,
                   fmt::format("a {}number from {} to {}", whole ? "whole " : "", least, most));
        }
    }
    void number(const char* key, std::optional<float>& value, double least, double most) {
        float given = NAN;
        number(key, given, least, most);
        if (!std::isnan(given)) value = given;
    }
    template <typename Enum>
    void choice(const char* key, Enum& value, Names names) {
        if (!table.contains(key)) return;
        const auto* found = std::ranges::find(names, table[key].value_or(std::string_view()));
        std::string all;
        for (const std::string_view name : names) all += fmt::format(" \"{}\"", name);
        if (found == names.end()) return refuse(key, "one of" + all);
        value = static_cast<Enum>(found - names.begin());
    }
    void truth(const char* key, bool& value) {
        if (!table.contains(key)) return;
        if (!table[key].is_boolean()) return refuse(key, "true or false");
        value = table[key].value_or(value);
    }
    void refuse(const char* key, const std::string& form) {
        warnings.push_back(fmt::format("{}, line {}: {} is ignored, as it must be {}",
                                       path.string(), table.get(key)->source().begin.line, key,
                                       form));
    }

    const std::filesystem::path& path;
    const toml::table& table;
    std::vector<std::string>& warnings;
};

/// `changes` are keys with their new values, or with none to be taken out.
std::string edited(const SavedToml& saved, const std::map<std::string, std::string>& changes) {
    std::vector<std::string> lines;
    std::istringstream text(saved.text.empty() ? opening_lines : saved.text);
    for (std::string line; std::getline(text, line);) lines.push_back(line + '\n');

    // New keys follow the version, where no table's header can have come before them.
    const toml::node* version = saved.table.get("version");
    const std::size_t new_at = saved.text.empty()               ? lines.size()
                               : version && version->is_value() ? version->source().end.line
                                                                : 0;
    std::string added = saved.text.empty() || version ? "" : "version = 1\n";
    for (const auto& [key, value] : changes) {
        const std::string setting = value.empty() ? "" : fmt::format("{} = {}", key, value);
        const toml::node* node = saved.table.get(key);
        if (!node) {
            if (!setting.empty()) added += setting + '\n';
            continue;
        }
        if (node->is_table() || node->is_array_of_tables())
            throw Error("line {} makes a table of {}", node->source().begin.line, key);
        const toml::source_region& where = node->source();
        std::string& first = lines.at(where.begin.line - 1);
        const std::size_t comment = where.end.line == where.begin.line
                                        ? first.find('#', where.end.column - 1)
                                        : std::string::npos;
        const std::string rest = comment == std::string::npos ? "" : first.substr(comment);
        const std::string gap = rest.empty() ? "\n" : "  ";
        for (auto line = where.begin.line; line <= where.end.line; ++line)
            lines.at(line - 1).clear();
        first = setting.empty() ? rest : fmt::format("{}{}{}", setting, gap, rest);
    }
    lines.insert(lines.begin() + static_cast<std::ptrdiff_t>(new_at), added);
    std::string result;
    for (const std::string& line : lines) result += line;
    return result;
}

}  // namespace

ui::Tuning SettingsFile::read(std::vector<std::string>& warnings) const try {
    const SavedToml saved = read_saved_toml(path_, warnings);
    ui::Tuning tuning = defaults_;
    Reader reader{path_, saved.table, warnings};
    for_each_setting(tuning, reader);
    return tuning;
} catch (const Error& error) {
    warnings.emplace_back(error.what());
    return defaults_;
}

void SettingsFile::save_changes(const ui::Tuning& before, const ui::Tuning& after,
                                std::vector<std::string>& warnings) const try {
    std::map<std::string, std::string> changes = spelled(after);
    std::erase_if(changes, [old = spelled(before)](const auto& setting) {
        return old.at(setting.first) == setting.second;
    });
    if (changes.empty() || path_.empty()) return;
    const std::map<std::string, std::string> defaults = spelled(defaults_);
    for (auto& [key, value] : changes) {
        if (value == defaults.at(key)) value.clear();
    }
    text::write_atomically(path_, edited(read_saved_toml(path_, warnings), changes));
} catch (const Error& error) {
    warnings.push_back(
        fmt::format("cannot save the settings in {}: {}", path_.string(), error.what()));
}

}  // namespace overfly::app
