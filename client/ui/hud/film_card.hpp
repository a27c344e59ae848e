#pragma once

#include <array>
#include <filesystem>
#include <tuple>

#include "client/ui/hud/context.hpp"
#include "client/ui/hud/timeline.hpp"

namespace overfly::ui::hud {

/// Recording, editing and replaying the camera path, its file, and exporting it.
class FilmCard {
public:
    explicit FilmCard(double frames_per_s) : frames_per_s_(frames_per_s) {}

    /// Throws Error.
    void load(const std::filesystem::path& file, film::Director& director);
    void lay_out(const Context& context);
    /// Whether the path is the one last loaded, with no edit.
    bool is_as_loaded(const film::Path& path) const { return loaded_ == path; }

private:
    enum class Size { window, hd, full_hd, ultra_hd, custom };
    enum class Question { none, replace_path, replace_film };

    static void lay_out_transport(const Context& context);
    void lay_out_keyframe(const Context& context);
    void lay_out_file(const Context& context);
    void lay_out_export(const Context& context);
    /// Asks whether to replace the file, and returns true once the answer is yes.
    bool confirmed(const std::filesystem::path& file);
    void save(const Context& context);
    film::Output output(const Context& context) const;

    Timeline timeline_;
    std::string file_ = "path.json";
    /// The file last loaded or saved, how old it was then, and its path's lineage. Only while all
    /// three hold is a file replaced unasked.
    std::tuple<std::filesystem::path, std::filesystem::file_time_type, int> own_file_;
    std::optional<film::Path> loaded_;
    std::string film_ = "film.mp4";
    Size size_ = Size::full_hd;
    std::array<int, 2> custom_px_{1080, 1080};
    double frames_per_s_;
    Question question_ = Question::none;
};

}  // namespace overfly::ui::hud
