#include "client/ui/tools/findings_card.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/ui/dialogs.hpp"
#include "client/ui/tools/drawing.hpp"
#include "client/ui/tools/profile_plot.hpp"

namespace overfly::ui::tools {
namespace {

using navigation::describe_length;
using navigation::describe_rise;
using navigation::describe_volume;
using navigation::Marking;
using navigation::Units;

void lay_out_settings(Marking& marking, Units units) {
    const auto length = [&](const char* label, double& value_m, double least_m, double most_m) {
        if (length_field(label, value_m, units)) value_m = std::clamp(value_m, least_m, most_m);
    };
    if (marking.kind == Marking::Kind::area) {
        choice("Base", marking.base,
               {"Through its rim", "Its lowest point", "A height", "The layer below"});
        hint("What the volume is counted from. Against the layer below, it is cut and fill.");
        if (marking.base == Marking::Base::height)
            length("Base height", marking.base_height_m, -1e6, 1e6);
        toggle("Shade the ground", marking.shades);
        hint("Blue lies above the base, and red below it.");
    } else if (marking.kind != Marking::Kind::line) {
        length("Eye", marking.eye_m, 0, 1e5);
        hint("Above the ground. The Earth's curvature and the usual refraction count.");
        length("Target", marking.target_m, 0, 1e5);
        hint("How tall the thing is that is looked for.");
        if (marking.kind == Marking::Kind::viewshed) length("Radius", marking.radius_m, 0.01, 1e6);
    }
}

void lay_out_line(const navigation::Profile::Totals& totals, Units units) {
    figure("On the map", describe_length(totals.map_m, units));
    hint("Level, along the ellipsoid.");
    if (totals.lowest_m <= totals.highest_m) {
        figure("On the ground", describe_length(totals.ground_m, units));
        hint("Up and down every slope, in steps of " +
             describe_length(totals.sample_step_m, units) + ".");
        figure("Up and down", fmt::format("{}, -{}", describe_rise(totals.climb_m, units),
                                          navigation::describe_height(totals.descent_m, units)));
    }
    if (totals.straight_m) {
        figure("End to end", fmt::format("{}, {}", describe_length(*totals.straight_m, units),
                                         describe_rise(*totals.rise_m, units)));
        hint(
            "Straight through the air from the first corner to the last, and how much higher that "
            "one lies.");
    }
    figure("Bearing", fmt::format("{:.1f}°", totals.bearing_deg));
    hint("From the first corner to the last, clockwise from true north.");
}

void lay_out_profile(const Context& context, const queries::Findings& findings) {
    const Units units = context.tuning.units;
    const navigation::Profile::Totals totals = findings.profile->totals();
    if (!findings.sight) {
        lay_out_line(totals, units);
    } else if (const double shortfall_m = findings.sight->shortfall_m; shortfall_m > 0) {
        paragraph(fmt::format("The target is hidden. It would have to be {} higher.",
                              navigation::describe_height(shortfall_m, units, 2)),
                  colours::warning);
    } else {
        paragraph("The target is seen.", colours::good);
    }
    if (findings.sight) figure("Distance", describe_length(totals.map_m, units));
    if (const navigation::Profile::Sample* pointed =
            plot_profile(*findings.profile, totals, units)) {
        if (const auto point_px = context.picture_point(pointed->place))
            draw_dot(*ImGui::GetBackgroundDrawList(), *point_px, em(0.35F), colours::accent);
    }
    if (totals.without_heights_m > 0)
        note(describe_length(totals.without_heights_m, units) + " of the line has no heights.");
}

void lay_out_volume(const queries::Findings& findings, Units units) {
    const analysis::Volume& volume = *findings.volume;
    figure("On the map", navigation::describe_area(volume.area_m2, units));
    if (volume.void_share() < 1) {
        figure("On the ground", navigation::describe_area(volume.surface_m2, units));
        const bool has_dates = !findings.base_layer.empty();
        figure(has_dates ? "Fill" : "Above the base", describe_volume(volume.above_m3, units));
        figure(has_dates ? "Cut" : "Below the base", describe_volume(volume.below_m3, units));
        figure("Net", describe_volume(volume.above_m3 - volume.below_m3, units));
    }
    if (const double percent = 100 * volume.void_share(); percent > 0) {
        paragraph(fmt::format("{} % of the area has no heights, and is left out.",
                              percent < 0.1 ? "Under 0.1" : fmt::format("{:.1f}", percent)),
                  colours::warning);
    }
    if (volume.rim_void_share > 0) {
        paragraph(fmt::format("{:.1f} % of the rim has no heights.", 100 * volume.rim_void_share),
                  colours::warning);
    }
    if (findings.drape)
        note("The deepest colours are " +
             navigation::describe_height(findings.depth_scale.range_m, units) + " from the base.");
}

}  // namespace

void lay_out_findings(const Context& context, queries::Measurement& measurement) {
    const Units units = context.tuning.units;
    lay_out_settings(measurement.marking, units);
    lay_out_query(measurement.query());
    if (!measurement.failure().empty())
        paragraph(as_sentence(measurement.failure()), colours::warning);
    if (!measurement.findings()) return;
    const queries::Findings& findings = *measurement.findings();
    if (findings.profile) return lay_out_profile(context, findings);
    if (findings.volume) {
        lay_out_volume(findings, units);
    } else {
        figure("Seen, in green", fmt::format("{:.1f} %", 100 * findings.seen_share));
        hint("Of the ground within the radius, from heights " +
             describe_length(findings.spacing_m, units) + " apart.");
    }
    if (context.state.layers.size() == 1) return;
    note(findings.base_layer.empty()
             ? fmt::format("Measured on {}.", findings.layer)
             : fmt::format("{} against {}.", findings.layer, findings.base_layer));
}

}  // namespace overfly::ui::tools
