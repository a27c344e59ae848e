#pragma once

namespace overfly::ui::hud {

/// What a key asks of the head-up display.
enum class Command {
    help,
    go_to,
    bookmark,
    measure,
    tracks,
    film,
    add_keyframe,
    play,
    copy_position,
    copy_view,
    step_back,
    dismiss,
};

}  // namespace overfly::ui::hud
