#include "client/ui/tools/film_tool.hpp"

#include <algorithm>
#include <cstdio>

#include <fmt/format.h>

#include "client/navigation/wording.hpp"
#include "client/ui/tools/drawing.hpp"
#include "client/ui/tools/file_fields.hpp"

namespace overfly::ui::tools {
namespace {

namespace fs = std::filesystem;

constexpr int max_side_px = 16'384;

std::tuple<fs::path, fs::file_time_type, int> stamp_of(const fs::path& file,
                                                       const film::PathEditor& editor) {
    std::error_code ignored;
    return {file, fs::last_write_time(file, ignored), editor.lineage()};
}

}  // namespace

FilmTool::FilmTool(const Context& context)
    : editor_(context.editor),
      draft_file_(kept_file(context.state, "paths")),
      draft_(context.site.world()) {
    std::error_code ignored;
    if (!fs::exists(draft_file_, ignored)) return;
    const auto restore = [&] {
        editor_ = film::PathEditor(draft_ = film::Path::load(draft_file_, draft_.world()));
    };
    // A draft that cannot be read may be of a later version, so it is left alone.
    if (!context.attempt(restore)) draft_file_.clear();
}

FilmTool::~FilmTool() {
    try {
        editor_.stop();
        keep_draft();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "overfly: %s\n", error.what());
    }
}

std::vector<Shortcut> FilmTool::shortcuts() {
    using Card = Shortcut::Card;
    return {{'f', "F", "Film", Card::toggled},
            {'k', "K", "Add a keyframe", Card::opened,
             [this](const Context& context) { editor_.add_keyframe(context.navigator.pose()); }},
            {' ', "Space", "Play or pause the path", Card::unchanged, [this](const Context&) {
                 if (!stop()) editor_.play();
             }}};
}

void FilmTool::step(const Context& context, bool /*open*/, camera::Steering& /*steering*/) {
    follow_export(context.notices);
    if (context.scene && context.state.has_first_picture && std::exchange(waits_to_play_, false))
        editor_.play();
    if (context.input.buttons.none()) context.attempt([&] { keep_draft(); });
}

bool FilmTool::open_file(const OverlayFile& file, const Context& /*context*/) {
    if (file.kind != OverlayFile::Kind::camera_path) return false;
    load(file.path);
    waits_to_play_ = file.from_command_line;
    return true;
}

void FilmTool::describe(navigation::SceneFile& scene) const {
    const fs::path file = file_named(file_);
    if (!editor_.path().empty() && own_file_ == stamp_of(file, editor_))
        scene.overlays.push_back(file);
}

bool FilmTool::stop() {
    const bool running = editor_.playing() || editor_.recording();
    if (running) editor_.stop();
    return running;
}

bool FilmTool::busy() const {
    return export_ && (export_->frames_done() != frames_seen_ || export_->ends_within(0));
}

void FilmTool::load(const fs::path& file) {
    editor_.replace_path(film::Path::load(file, editor_.path().world()));
    editor_.seek(0);
    file_ = file.string();
    own_file_ = stamp_of(file_named(file_), editor_);
    loaded_ = editor_.path();
}

void FilmTool::keep_draft() {
    // A path that has a file of its own does not push an unsaved one out.
    if (draft_file_.empty() || draft_ == editor_.path() || loaded_ == editor_.path()) return;
    draft_ = editor_.path();
    std::error_code ignored;
    draft_.empty() ? static_cast<void>(fs::remove(draft_file_, ignored)) : draft_.save(draft_file_);
}

void FilmTool::start_export(const film::Output& output, const Context& context) {
    FilmSettings settings{
        context.layers.sources(),
        context.tuning,
        context.view().lens().fov_deg,
        editor_.path(),
        {context.film_lines(), context.measurements.markings(), context.layers.divider},
        output};
    terrain::Settings& detail = settings.tuning.terrain;
    if (!context.manifest().codebooks) detail.textures = terrain::Textures::jpeg2000;
    // A film has a screenshot's detail, whatever the window can afford.
    detail.max_triangles = std::max(detail.max_triangles, terrain::Settings{}.max_triangles);
    export_.emplace(std::move(settings), context.wake);
    frames_seen_ = 0;
}

void FilmTool::follow_export(Notices& notices) {
    if (!export_) return;
    frames_seen_ = export_->frames_done();
    if (!export_->ends_within(0)) return;
    try {
        export_->check();
        notices.tell(fmt::format("Exported {} frames to {}", export_->frames(),
                                 export_->output().path.string()));
    } catch (const std::exception& error) {
        export_->cancelled() ? notices.tell("The export is cancelled")
                             : notices.warn(fmt::format("The export failed: {}", error.what()));
    }
    export_.reset();
}

void FilmTool::lay_out_card(const Context& context) {
    film::PathEditor& editor = context.editor;
    lay_out_transport(context);
    if (editor.recording()) {
        return paragraph(
            "Recording, " + navigation::describe_time(editor.time_s()) + ". Fly as you like.",
            north_colour);
    }
    if (editor.path().empty()) {
        note("Record a flight, or add a keyframe at each view that the camera is to pass.");
    } else {
        timeline_.lay_out(editor);
        lay_out_keyframe(context);
    }
    if (line_button("Undo", 0, 2, editor.can_undo())) editor.undo();
    if (line_button("New path", 1, 2, !editor.path().empty()))
        editor.replace_path(film::Path(context.ground.world));
    ImGui::Separator();
    lay_out_file(context);
    ImGui::Separator();
    lay_out_export(context);
}

void FilmTool::lay_out_transport(const Context& context) {
    film::PathEditor& editor = context.editor;
    const bool recording = editor.recording();
    if (line_button(editor.playing() ? "Pause###play" : "Play###play", 0, 3,
                    !recording && editor.path().duration_s() > 0, /*primary=*/true)) {
        editor.playing() ? editor.stop() : editor.play();
    }
    if (line_button(recording ? "Stop###record" : "Record###record", 1, 3, true, recording))
        recording ? editor.stop() : editor.record();
    if (line_button("Add view", 2, 3, !recording)) editor.add_keyframe(context.navigator.pose());
    hint("Adds a keyframe with the present view, after the selected one. The key is K.");
}

void FilmTool::lay_out_keyframe(const Context& context) {
    film::PathEditor& editor = context.editor;
    const std::optional<std::size_t> index = editor.selected();
    const std::size_t count = editor.path().keyframes().size();
    ImGui::AlignTextToFramePadding();
    if (index) {
        ImGui::Text("Keyframe %zu of %zu", *index + 1, count);
        ImGui::SameLine(ImGui::GetContentRegionMax().x - em(6));
        ImGui::SetNextItemWidth(em(6));
        double time_s = editor.time_s();
        if (ImGui::InputDouble("##time", &time_s, 0, 0, "%.2f s",
                               ImGuiInputTextFlags_EnterReturnsTrue) &&
            std::isfinite(time_s)) {
            editor.move_keyframe(time_s);
        }
        hint("When the camera passes this keyframe. Type a time and press Enter.");
    } else {
        ImGui::TextDisabled("%.1f of %.1f s, %zu keyframes", editor.time_s(),
                            editor.path().duration_s(), count);
    }
    if (line_button("Set to this view", 0, 2, index.has_value()))
        editor.replace_keyframe(context.navigator.pose());
    if (line_button("Delete", 1, 2, index.has_value())) editor.remove_keyframe();
}

void FilmTool::lay_out_file(const Context& context) {
    if (file_field("Path file", file_, "The keyframes, as JSON.")) question_ = Question::none;
    const fs::path file = file_named(file_);
    if (question_ == Question::replace_path) {
        if (confirmed(file)) save(context);
        return;
    }
    if (line_button("Load", 0, 2, !file_.empty())) context.attempt([&] { load(file); });
    if (line_button("Save", 1, 2, !file_.empty() && !context.editor.path().empty())) {
        std::error_code ignored;
        if (fs::exists(file, ignored) && stamp_of(file, context.editor) != own_file_) {
            question_ = Question::replace_path;
        } else {
            save(context);
        }
    }
}

void FilmTool::save(const Context& context) {
    const fs::path file = file_named(file_);
    if (!context.attempt([&] { context.editor.path().save(file); })) return;
    own_file_ = stamp_of(file, context.editor);
    context.notices.tell("Saved " + file.string());
}

void FilmTool::lay_out_export(const Context& context) {
    if (export_) {
        const int frames = export_->frames();
        ImGui::Text("Exporting frame %d of %d", std::min(frames_seen_ + 1, frames), frames);
        ImGui::ProgressBar(static_cast<float>(frames_seen_) / static_cast<float>(frames),
                           {-FLT_MIN, std::round(em(0.5F))}, "");
        if (line_button("Cancel", 0, 1)) export_->cancel();
        return;
    }
    if (file_field(
            "Export to", film_,
            "A video (.mp4, .mkv, .mov or .webm; needs ffmpeg), or a folder for PNG frames."))
        question_ = Question::none;
    choice("Size", size_, {"As the window", "1280 × 720", "1920 × 1080", "3840 × 2160", "Custom"});
    if (size_ == Size::custom) {
        const Labelled labelled("Pixels");
        ImGui::InputInt2("##", custom_px_.data());
        for (int& side : custom_px_) side = std::clamp(side, 1, max_side_px);
    }
    {
        const Labelled labelled("Frame rate");
        double& rate = context.tuning.film_frames_per_s;
        ImGui::InputDouble("##", &rate, 0, 0, "%g a second");
        rate = std::clamp(std::isfinite(rate) ? rate : 0, film::least_frames_per_s,
                          film::most_frames_per_s);
    }

    film::Output wanted = output(context);
    const film::Path& path = context.editor.path();
    if (question_ == Question::replace_film) {
        wanted.overwrites = confirmed(wanted.path);
        if (!wanted.overwrites) return;
    } else if (!line_button("Export", 0, 1, !path.empty() && !film_.empty())) {
        return;
    } else if (wanted.exists()) {
        question_ = Question::replace_film;
        return;
    }
    if (!path.empty()) context.attempt([&] { start_export(wanted, context); });
}

bool FilmTool::confirmed(const fs::path& file) {
    paragraph(file.string() + " is there already.", colours::warning);
    const bool replaces = line_button("Replace it", 0, 2);
    if (line_button("Keep it", 1, 2, true, /*primary=*/true) || replaces)
        question_ = Question::none;
    return replaces;
}

film::Output FilmTool::output(const Context& context) const {
    const camera::Lens& lens = context.view().lens();
    const std::array<std::array<int, 2>, 5> sizes_px{
        {{lens.width_px, lens.height_px}, {1280, 720}, {1920, 1080}, {3840, 2160}, custom_px_}};
    const auto [width_px, height_px] = sizes_px[static_cast<int>(size_)];
    return {file_named(film_), width_px, height_px, context.tuning.film_frames_per_s};
}

}  // namespace overfly::ui::tools
