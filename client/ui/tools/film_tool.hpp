#pragma once

#include <array>
#include <filesystem>
#include <tuple>

#include "client/ui/tools/film_export.hpp"
#include "client/ui/tools/timeline.hpp"
#include "client/ui/tools/tool.hpp"

namespace overfly::ui::tools {

/// Recording, editing and replaying the camera path, its file, and exporting it. A path that has
/// not been saved is kept as a draft, which is there again at the next visit.
class FilmTool : public Tool {
public:
    explicit FilmTool(const Context& context);
    /// A recording that is running is ended, and kept.
    ~FilmTool() override;

    const char* name() const override { return "Film"; }
    std::vector<Shortcut> shortcuts() override;
    void lay_out_card(const Context& context) override;
    void step(const Context& context, bool open, camera::Steering& steering) override;
    bool open_file(const OverlayFile& file, const Context& context) override;
    /// The path, if it has a file.
    void describe(navigation::SceneFile& scene) const override;
    bool stop() override;
    bool busy() const override;
    const char* unfinished_work() const override {
        return export_ ? "A film is being exported." : nullptr;
    }

private:
    enum class Size { window, hd, full_hd, ultra_hd, custom };
    enum class Question { none, replace_path, replace_film };

    static void lay_out_transport(const Context& context);
    void lay_out_keyframe(const Context& context);
    void lay_out_file(const Context& context);
    void lay_out_export(const Context& context);
    /// Asks whether to replace the file, and returns true once the answer is yes.
    bool confirmed(const std::filesystem::path& file);
    void load(const std::filesystem::path& file);
    void save(const Context& context);
    void keep_draft();
    void start_export(const film::Output& output, const Context& context);
    /// Says so once the film is done, or has failed.
    void follow_export(Notices& notices);
    film::Output output(const Context& context) const;

    film::PathEditor& editor_;
    Timeline timeline_;
    bool waits_to_play_ = false;
    std::filesystem::path draft_file_;
    film::Path draft_;

    std::string file_ = "path.json";
    /// The file last loaded or saved, how old it was then, and its path's lineage. Only while all
    /// three hold is a file replaced unasked.
    std::tuple<std::filesystem::path, std::filesystem::file_time_type, int> own_file_;
    std::optional<film::Path> loaded_;

    std::string film_ = "film.mp4";
    Size size_ = Size::full_hd;
    std::array<int, 2> custom_px_{1080, 1080};
    std::optional<FilmExport> export_;
    int frames_seen_ = 0;
    Question question_ = Question::none;
};

}  // namespace overfly::ui::tools
