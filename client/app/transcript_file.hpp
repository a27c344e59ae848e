#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "client/app/input.hpp"
#include "client/camera/view.hpp"

namespace overfly::app {

/// Keeps the file that $OVERFLY_TRANSCRIPT names up to date with the text on screen, so that a
/// script can drive the window. It counts presses of the Pause key, which does nothing else, so
/// that the script can tell when its input has been seen. With no such variable it does nothing.
class TranscriptFile {
public:
    TranscriptFile();

    /// After each frame that is drawn. `costly` if that was at a quality meant for a view at rest.
    void record(const Input& input, const std::optional<camera::Pose>& pose, bool costly);
    /// `idle` if no more frames are due, and `at_rest` if no more data is either. Throws Error.
    void publish(bool idle, bool at_rest);

private:
    std::filesystem::path path_;
    long frames_ = 0;
    long pauses_ = 0;
    long costly_moves_ = 0;
    std::optional<camera::Pose> pose_;
    std::string frame_;
    std::string published_;
};

}  // namespace overfly::app
