#pragma once

#include <array>
#include <string>
#include <vector>

#include "client/render/look.hpp"

namespace overfly::render {

/// All that decides what a frame costs.
struct Quality {
    Look look;
    int max_triangles = 0;

    bool operator==(const Quality&) const = default;
};

/// Holds the frame rate by moving along a ladder of limits on quality, and lifts them all once the
/// view has come to rest. It needs no GL and no clock.
class Governor {
public:
    /// One turn of the window's loop.
    struct Turn {
        double now_s = 0;
        /// The whole of the last frame if it drew the ground anew, and otherwise 0.
        double frame_s = 0;
        /// The camera has moved.
        bool moved = false;
        /// Nothing is arriving or fading.
        bool settled = false;
    };

    /// A display's `refresh_hz` bounds the frame rate that is aimed for.
    explicit Governor(bool software, double refresh_hz = 60);

    /// Call it on every turn, idle ones too, and draw again if the result has changed. It is never
    /// more than what is `wanted`, and stops changing soon after the camera does.
    Quality steer(const Quality& wanted, const Turn& turn);

    int target_fps() const;
    /// What is given up in motion, such as "no anti-aliasing, 30,000 triangles", or nothing.
    std::string sacrifices() const;

private:
    static constexpr int rung_count = 11;

    /// A rung that was too slow, and when to try it again.
    struct Setback {
        double retry_s = 0;
        double wait_s = 0;
        /// What a frame took on the rung below, just after. 0 until that is known.
        double frame_below_s = 0;
    };

    void judge(double now_s);
    /// The nearest rung up (-1) or down (1) that makes a difference, or the present one.
    int neighbour(int direction) const;
    void move_to(int rung, double now_s);

    bool software_;
    double refresh_hz_;
    Quality wanted_;
    int rung_;
    std::array<Setback, rung_count> setbacks_{};
    std::vector<double> frames_s_;
    double counts_from_s_ = 0;
    double stirred_s_ = 0;
    bool resting_ = false;
};

}  // namespace overfly::render
