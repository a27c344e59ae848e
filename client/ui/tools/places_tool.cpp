#include "client/ui/tools/places_tool.hpp"

#include <algorithm>
#include <ranges>

#include "client/camera/globe.hpp"
#include "client/navigation/command_line.hpp"
#include "client/render/look_flags.hpp"
#include "client/ui/tools/drawing.hpp"
#include "common/base/error.hpp"

namespace overfly::ui::tools {
namespace {

constexpr float button_em = 3.6F;
/// A place is looked at from this many of its pixels away.
constexpr double nearest_pixels = 200;
constexpr double farthest_pixels = 900;

/// A field with a button at its right. True when either is confirmed.
bool field_with_button(const char* id, const char* placeholder, std::string& text,
                       const char* button) {
    ImGui::SetNextItemWidth(-em(button_em) - ImGui::GetStyle().ItemSpacing.x);
    const bool entered = field(id, placeholder, text, ImGuiInputTextFlags_AutoSelectAll);
    ImGui::SameLine();
    return line_button(button, 0, 1) || entered;
}

void lay_out_sites(const Context& context) {
    const terrain::Site& site = context.front_site();
    if (context.state.sites.empty() ||
        (context.state.sites.size() == 1 && !site.surrounds(context.state.sites[0])))
        return;
    heading("Sites");
    int number = 0;
    for (const dataset::SiteEntry& entry : context.state.sites) {
        const geo::LatticeRect area = terrain::area_of(entry.area);
        const double pixel_m = site.pixel_m(area.centre());
        ImGui::PushID(++number);
        const std::string size = fmt::format(
            "{} at {}",
            navigation::describe_length(area.longest_side() * pixel_m, context.tuning.units),
            navigation::describe_pixel(entry.pixel_px * pixel_m));
        if (short_row(fmt::format("Site {}", number), size))
            context.frame(site, terrain::exaggerated(entry, context.exaggeration));
        ImGui::PopID();
    }
}

/// The flags, beside the camera's, that it takes to get the same picture.
std::vector<std::string> picture_flags(const Context& context) {
    std::vector<std::string> words = render::look_arguments(context.tuning.look);
    if (context.tuning.look.plain) words.emplace_back("--plain");
    const terrain::Textures textures = context.tuning.terrain.textures;
    if (context.manifest().codebooks && textures != terrain::Textures::jpeg2000) {
        words.insert(words.end(),
                     {"--textures",
                      textures == terrain::Textures::codebook ? "codebook" : "codebook-corrected"});
    }
    const std::filesystem::path ca_file = context.layers.sources().layers[0].ca_file;
    if (!ca_file.empty()) words.insert(words.end(), {"--ca-file", absolute(ca_file).string()});
    const engine::Comparison comparison = context.layers.stacking.comparison;
    if (comparison != engine::Comparison::none && context.state.top_two().size() == 2) {
        words.insert(
            words.end(),
            {"--compare", comparison == engine::Comparison::swipe ? "swipe" : "difference"});
    }
    return words;
}

void copy_view(const Context& context) {
    std::vector<std::string> sources;
    bool is_plain = !context.layers.stacking.is_ordered;
    for (const engine::LayerState& layer : std::views::reverse(context.state.layers)) {
        if (!layer.choice.shown || !context.layers.contains(layer.choice.id)) continue;
        const auto& [origin, source] = context.layers.entry(layer.choice.id);
        sources.insert(sources.end(), origin.rasters.begin(), origin.rasters.end());
        if (origin.rasters.empty()) sources.push_back(source.source);
        is_plain &= layer.choice == engine::LayerChoice{layer.choice.id};
    }
    const std::string command = navigation::command_line(
        sources, context.site.world(), context.navigator.pose(), context.view().lens(),
        context.exaggeration, picture_flags(context));
    ImGui::SetClipboardText(command.c_str());
    context.notices.tell(is_plain ? "Copied the view as a command"
                                  : "Copied the view as a command. Only a scene file keeps the "
                                    "layers' order, offsets and opacities.");
}

void copy_position(const Context& context) {
    const std::optional<geo::Place> place = context.place_at(context.input.cursor_px);
    if (!place) return context.notices.tell("Point at the ground to copy its position");
    const std::string text = describe_place(context.ground.world, *place, context.tuning.notation);
    ImGui::SetClipboardText(text.c_str());
    context.notices.tell("Copied " + text);
}

}  // namespace

std::vector<Shortcut> PlacesTool::shortcuts() {
    using Card = Shortcut::Card;
    return {{'g', "G", "Go to coordinates", Card::opened,
             [this](const Context&) { takes_keyboard_ = true; }},
            {'b', "B", "Bookmark this view", Card::unchanged,
             [this](const Context& context) { add_bookmark(context); }},
            {'c', "C", "Copy the cursor's position", Card::unchanged, copy_position},
            {keys::control_c, "Ctrl+C", "Copy the view as a command", Card::unchanged, copy_view}};
}

void PlacesTool::on_open(const Context& context) {
    takes_keyboard_ = false;
    context.attempt([&] { bookmarks_.load(); });
}

void PlacesTool::lay_out_card(const Context& context) {
    lay_out_search(context);
    lay_out_sites(context);
    lay_out_bookmarks(context);
    ImGui::Separator();
    if (!context.ground.world.flat())
        choice("Coordinates", context.tuning.notation, {"Decimal degrees", "Minutes and seconds"});
    choice("Units", context.tuning.units, {"Metric", "US"});
    toggle("Labels", context.tuning.look.labels);
    hint("The names of points, bookmarks and measurements, also in films.");
    if (line_button("Copy view as a command", 0, 1)) copy_view(context);
    hint("A command line that opens this very view. It holds no token.");
}

void PlacesTool::lay_out_search(const Context& context) {
    const geo::World& world = context.ground.world;
    if (std::exchange(takes_keyboard_, false)) focus_next_field();
    const bool confirmed = field_with_button(
        "##query", world.flat() ? "Metres east, north" : "Coordinates or a map link", query_, "Go");
    if (query_ != read_query_) read_query(context);
    if (confirmed) go(context);

    if (typed_place_) {
        paragraph(describe_place(world, typed_place_->place, context.tuning.notation));
        if (!typed_place_->reading.empty()) note("Read as " + typed_place_->reading + ".");
        if (typed_place_->outside_m > 0) {
            paragraph(
                "That is " +
                    navigation::describe_length(typed_place_->outside_m, context.tuning.units) +
                    " from the data.",
                colours::warning);
        }
    } else if (submitted_) {
        paragraph(error_, colours::warning);
    } else if (!world.flat()) {
        note("Degrees in any notation, UTM, or the dataset's own grid.");
    }
}

void PlacesTool::read_query(const Context& context) {
    read_query_ = query_;
    submitted_ = false;
    typed_place_.reset();
    pin_.reset();
    // The top layer on which it lies, or else the nearest.
    for (const engine::LayerState& layer : context.state.layers) {
        if (!layer.manifest) continue;
        try {
            const navigation::TypedPlace read =
                navigation::read_place(query_, context.site_of(layer));
            if (!typed_place_ || read.outside_m < typed_place_->outside_m) typed_place_ = read;
        } catch (const Error& error) {
            error_ = fmt::format("Cannot read that: {}.", error.what());
        }
    }
}

void PlacesTool::go(const Context& context) {
    read_query(context);
    submitted_ = true;
    takes_keyboard_ = !typed_place_;
    if (!typed_place_) return;
    pin_ = typed_place_->place;
    const geo::Place eye = context.view().pose().place;
    const double pixel_m = context.pixel_m(*pin_);
    const double distance_m = std::clamp(2 * (eye.height_m - context.ground.height_m(eye)),
                                         nearest_pixels * pixel_m, farthest_pixels * pixel_m);
    context.editor.pause();
    context.navigator.fly_to_see(context.grounded(*pin_), distance_m, context.ground);
}

void PlacesTool::lay_out_bookmarks(const Context& context) {
    heading("Bookmarks");
    std::optional<navigation::PoseEntry> unwanted;
    for (const navigation::PoseEntry& bookmark : bookmarks_.all()) {
        ImGui::PushID(static_cast<int>(&bookmark - bookmarks_.all().data()));
        if (short_row(bookmark.name, "")) {
            context.editor.pause();
            context.navigator.fly_to(bookmark.pose, context.ground);
        }
        if (cross_button("Delete this bookmark.")) unwanted = bookmark;
        ImGui::PopID();
    }
    if (unwanted && context.attempt([&] { bookmarks_.remove(*unwanted); })) deleted_ = unwanted;
    if (deleted_ && line_button("Bring back the deleted one", 0, 1) &&
        context.attempt([&] { bookmarks_.add(deleted_->name, deleted_->pose); })) {
        deleted_.reset();
    }
    if (field_with_button("##name", "A name for this view", name_, "Add")) add_bookmark(context);
}

void PlacesTool::add_bookmark(const Context& context) {
    if (!context.attempt([&] { bookmarks_.add(name_, context.navigator.pose()); })) return;
    name_.clear();
    context.notices.tell("Bookmarked as " + bookmarks_.all().back().name);
}

void PlacesTool::add_labels(const Context& context, std::vector<navigation::Label>& labels) {
    const std::pair wanted(bookmarks_.all(), context.scene);
    if (std::exchange(labelled_, wanted) != wanted) {
        labels_.clear();
        for (const navigation::PoseEntry& bookmark : bookmarks_.all())
            labels_.push_back(label_of(bookmark, context.ground));
    }
    labels.insert(labels.end(), labels_.begin(), labels_.end());
}

void PlacesTool::draw(const Context& context, bool open) {
    const auto foot_px = open && pin_ ? context.picture_point(*pin_) : std::nullopt;
    if (!foot_px) return;
    const glm::dvec2 head_px = *foot_px - glm::dvec2(0, em(1.5F));
    ImDrawList& list = *ImGui::GetBackgroundDrawList();
    list.AddLine(to_imgui(*foot_px - 0.5), to_imgui(head_px - 0.5), casing_colour, em(0.3F));
    list.AddLine(to_imgui(*foot_px - 0.5), to_imgui(head_px - 0.5), IM_COL32_WHITE, em(0.12F));
    draw_dot(list, head_px, em(0.42F), north_colour);
}

}  // namespace overfly::ui::tools
