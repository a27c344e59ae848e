#include "client/app/transcript_file.hpp"

#include <fstream>
#include <utility>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include "client/ui/transcript.hpp"
#include "common/base/error.hpp"

namespace overfly::app {

TranscriptFile::TranscriptFile() {
    if (const char* path = std::getenv("OVERFLY_TRANSCRIPT")) path_ = path;
}

void TranscriptFile::record(const Input& input, const std::optional<camera::Pose>& pose,
                            bool costly) {
    if (path_.empty()) return;
    if (input.pressed[GLFW_KEY_PAUSE]) ++pauses_;
    if (std::exchange(pose_, pose) != pose && costly) ++costly_moves_;
    frame_ =
        fmt::format("frames {}\npauses {}\ncostly-moves {}\n", ++frames_, pauses_, costly_moves_);
    if (pose) {
        frame_ += fmt::format("camera {} {} {} {} {}\n", pose->place.east, pose->place.north,
                              pose->place.height_m, pose->heading_deg, pose->pitch_deg);
    }
    for (const auto& [text, box] : ui::transcribe_frame())
        frame_ += fmt::format("text {} {} {} {} {}\n", box.x0, box.y0, box.x1, box.y1, text);
}

void TranscriptFile::publish(bool idle, bool at_rest) {
    if (path_.empty()) return;
    std::string whole = fmt::format("state {}\n{}",
                                    !idle     ? "busy"
                                    : at_rest ? "at-rest"
                                              : "idle",
                                    frame_);
    if (whole == published_) return;
    published_ = std::move(whole);
    const std::filesystem::path draft = path_.string() + ".new";
    std::ofstream(draft) << published_;
    std::error_code error;
    std::filesystem::rename(draft, path_, error);
    if (error) throw Error("cannot write {}: {}", path_.string(), error.message());
}

}  // namespace overfly::app
