#include "client/ui/tools/layers_tool.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/terrain/picking.hpp"
#include "client/ui/dialogs.hpp"
#include "client/ui/tools/drawing.hpp"

namespace overfly::ui::tools {
namespace {

using engine::LayerState;

constexpr int layer_rows_in_view = 6;
constexpr double largest_offset_m = 1e5;
/// A new layer that is narrower than this share of the picture is flown to.
constexpr double least_seen_share = 0.1;

void fly_to_layer(const Context& context, const LayerState& layer) {
    const terrain::Site& site = context.site_of(layer);
    dataset::SiteEntry entry = site.whole();
    if (!layer.manifest->heights)
        entry.low_m = entry.high_m =
            context.ground.height_m(place_of(site, site.bounds().centre()));
    context.frame(site, entry);
}

bool is_in_sight(const Context& context, const LayerState& layer) {
    const terrain::Site& site = context.site_of(layer);
    const camera::View& view = context.view();
    const camera::Box box =
        site.box(site.bounds(), context.site.lowest_m(), context.site.highest_m());
    const double width_px = 2 * std::max(box.half_m.x, box.half_m.y) * view.lens().focal_px() /
                            (box.distance_m(view.eye()) + 1e-3);
    return view.frames(box) && !view.beyond_horizon(box, context.site.lowest_m()) &&
           width_px > least_seen_share * view.lens().width_px;
}

/// The next one down that has heights and overlaps it, or null.
const LayerState* heights_below(const Context& context, const LayerState& layer) {
    for (const LayerState* other = &layer + 1;
         other != context.state.layers.data() + context.state.layers.size(); ++other) {
        if (!other->is_drawn() || !other->manifest->heights) continue;
        const terrain::Site& site = context.site_of(*other);
        if (!queries::overlap_on(context.site_of(layer), site, site.bounds()).empty()) return other;
    }
    return nullptr;
}

std::string status_of(const LayerState& layer) {
    if (layer.failure) return "stopped";
    if (layer.link.away) return "server away";
    return layer.manifest ? navigation::describe_pixel(layer.finest_sample_m) : "opening";
}

}  // namespace

LayersTool::LayersTool(const Context& context) : selected_(context.state.front_layer().choice.id) {
    for (const LayerState& layer : context.state.layers) opened_.insert(layer.choice.id);
}

void LayersTool::restore(const navigation::SceneFile& /*scene*/, const std::filesystem::path& file,
                         const Context& /*context*/) {
    if (!file.empty()) scene_file_.adopt(file);
}

void LayersTool::step(const Context& context, bool /*open*/, camera::Steering& steering) {
    follow_layers(context);
    take_measured_offset(context);
    comparison_.step(context);
    if (divider_.follow_mouse(context)) steering.press.reset();
}

void LayersTool::draw(const Context& context, bool /*open*/) {
    divider_.draw(context);
    lay_out_difference_key(context);
}

void LayersTool::follow_layers(const Context& context) {
    for (const LayerState& layer : context.state.layers) {
        const engine::LayerId id = layer.choice.id;
        if (layer.failure && failed_.insert(id).second && !context.state.failure) {
            context.notices.warn(as_sentence(*layer.failure));
            selected_ = id;
        }
        if (!layer.manifest || !opened_.insert(id).second) continue;
        selected_ = id;
        if (!is_in_sight(context, layer)) fly_to_layer(context, layer);
    }
    const std::string notice = context.state.datum_notice();
    if (std::exchange(datum_notice_, notice) != notice && !notice.empty())
        context.notices.warn(notice + " The Layers card can measure the offset.");
}

void LayersTool::take_measured_offset(const Context& context) {
    const queries::OverlapOffset* offset = offset_.get();
    if (!offset) return;
    if (context.layers.contains(measured_.id)) {
        const navigation::Units units = context.tuning.units;
        context.layers.stacking.choice(measured_.id).offset_m =
            std::round(1000 * (measured_.offset_m - offset->median_m)) / 1000;
        context.notices.tell(
            fmt::format("Moved the layer by {}. Half of the overlap now agrees to within {}.",
                        navigation::describe_rise(-offset->median_m, units, 2),
                        navigation::describe_height(offset->spread_m, units, 2)));
    }
    offset_.reset();
}

void LayersTool::lay_out_card(const Context& context) {
    const std::vector<LayerState>& layers = context.state.layers;
    const float rows = static_cast<float>(std::min<std::size_t>(layers.size(), layer_rows_in_view));
    ImGui::BeginChild("layers", {0, rows * ImGui::GetFrameHeightWithSpacing()});
    for (const LayerState& layer : layers) {
        if (context.layers.contains(layer.choice.id)) lay_out_row(context, layer);
    }
    ImGui::EndChild();
    if (!datum_notice_.empty()) paragraph(datum_notice_, colours::warning);
    const LayerState* selected = context.state.layer(selected_);
    if (selected && context.layers.contains(selected_)) lay_out_selected(context, *selected);
    comparison_.lay_out(context);

    ImGui::Separator();
    if (line_button("Add files…", 0, 2)) context.wish = Wish::add_files;
    hint("Datasets or rasters, as more layers. Dropping them on the window does the same.");
    if (line_button("Add from a server…", 1, 2)) context.wish = Wish::add_from_server;
    scene_file_.lay_out(context, "Scene file",
                        "The layers, overlays, measurements, look and view. It holds no token.",
                        "Save the scene", [&](const std::filesystem::path& file) {
                            navigation::write_scene_file(file, context.scene_file());
                        });
}

void LayersTool::lay_out_row(const Context& context, const LayerState& layer) {
    const engine::LayerId id = layer.choice.id;
    ImGui::PushID(id);
    if (bool shown = layer.choice.shown; ImGui::Checkbox("##shown", &shown))
        context.layers.stacking.choice(id).shown = shown;
    ImGui::SameLine(0, em(0.3F));
    if (short_row(layer.title(), status_of(layer), id == selected_)) selected_ = id;
    const bool is_last =
        layer.manifest && std::ranges::count_if(context.state.layers, [&](const LayerState& other) {
                              return other.manifest && context.layers.contains(other.choice.id);
                          }) == 1;
    ImGui::BeginDisabled(is_last);
    if (cross_button("Remove this layer. Its file stays as it is.")) context.layers.remove(id);
    ImGui::EndDisabled();
    ImGui::PopID();
}

void LayersTool::lay_out_selected(const Context& context, const LayerState& layer) {
    if (layer.failure) return lay_out_failure(context, layer);
    if (!layer.manifest || layer.link.away) note(as_sentence(layer.link.description));
    if (!layer.manifest) return;
    const std::vector<LayerState>& layers = context.state.layers;
    if (line_button("Fly to", 0, 3)) fly_to_layer(context, layer);
    if (line_button("Up", 1, 3, &layer != &layers.front())) context.layers.raise(selected_, 1);
    if (line_button("Down", 2, 3, &layer != &layers.back())) context.layers.raise(selected_, -1);
    if (float opacity = layer.choice.opacity;
        layer.manifest->imagery && slider("Opacity", opacity, 0, 100, "%.0f %%", 0, 100)) {
        context.layers.stacking.choice(selected_).opacity = opacity;
    }
    if (layer.manifest->heights) lay_out_offset(context, layer);
}

void LayersTool::lay_out_failure(const Context& context, const LayerState& layer) {
    paragraph(as_sentence(*layer.failure), colours::warning);
    if (layer.failure->find("token") != std::string::npos) {
        const Labelled labelled("Access token");
        field("##", "", token_, ImGuiInputTextFlags_Password);
    }
    if (!line_button("Try again", 0, 1)) return;
    context.attempt([&] {
        selected_ = context.layers.reopen(selected_, std::exchange(token_, ""));
        opened_.insert(selected_);
    });
}

void LayersTool::lay_out_offset(const Context& context, const LayerState& layer) {
    const auto set_offset = [&](double offset_m) {
        if (std::abs(offset_m) <= largest_offset_m)
            context.layers.stacking.choice(selected_).offset_m = offset_m;
    };
    if (double offset_m = layer.choice.offset_m;
        length_field("Offset", offset_m, context.tuning.units)) {
        set_offset(offset_m);
    }
    hint("Added to every height of this layer. Its file stays as it is.");
    if (line_button("Match below", 0, 3, &layer != &context.state.layers.back())) {
        context.attempt([&] {
            const LayerState* below = heights_below(context, layer);
            if (!below) throw Error("No layer below has heights there.");
            measured_ = layer.choice;
            ask_overlap_offset(offset_, context.queries, layer, *below);
        });
    }
    hint("Measures the median gap to the layer below, over their overlap, and takes it out.");
    const terrain::Site& site = context.site_of(layer);
    const auto geoid_m = [&] {
        return std::round(100 * geo::geoid_height_m(place_of(site, site.bounds().centre()))) / 100;
    };
    if (line_button("To sea level", 1, 3, !site.world().flat()))
        context.attempt([&] { set_offset(-geoid_m()); });
    hint(
        "For heights above the ellipsoid, as drones give them. It takes EGM96 at the layer's "
        "middle.");
    if (line_button("To ellipsoid", 2, 3, !site.world().flat()))
        context.attempt([&] { set_offset(geoid_m()); });
    hint("For heights above sea level. It takes EGM96 at the layer's middle.");
    lay_out_query(offset_.query());
}

}  // namespace overfly::ui::tools
