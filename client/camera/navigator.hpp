#pragma once

#include <deque>
#include <optional>
#include <variant>

#include "client/camera/flight.hpp"
#include "client/camera/grip.hpp"
#include "client/camera/hop.hpp"

namespace overfly::camera {

enum class Gesture { pan, orbit, look };

/// What the user does to the camera during one frame.
struct Steering {
    Controls controls;
    glm::dvec2 cursor_px{0};
    /// A drag ends, or begins, at the cursor.
    bool release = false;
    std::optional<Gesture> press;
    double zoom_notches = 0;  ///< Toward the cursor.
    bool flies_to_cursor = false;
};

/// Moves the camera as a map's is moved, and in free flight. Whatever the input, the pose stays
/// finite and above the drawn ground. Poses are in true metres; view() alone is exaggerated.
class Navigator {
public:
    Navigator(const Pose& pose, const Lens& lens, const Ground& ground);

    void step(const Steering& steering, double seconds, const Lens& lens, const Ground& ground);
    /// Ends all motion. The camera is at the pose after the next step, or as near as the ground
    /// lets it be: it sinks to it when coarse ground that was in the way has been refined.
    void jump_to(const Pose& pose);
    /// The same, after a short flight.
    void fly_to(const Pose& pose, const Ground& ground);
    /// Flies to where a place on the ground is seen, in the middle, from a distance.
    void fly_to_see(const geo::Place& place, double distance_m, const Ground& ground);
    /// Circles the middle of the picture until north is ahead.
    void face_north(const Ground& ground);

    const View& view() const { return view_; }
    Pose pose() const;
    /// Of free flight and of a glide, in metres a second.
    glm::dvec3 velocity() const;
    /// Whether it needs more steps though there is no input.
    bool moving() const;
    /// Where the point that is being circled is in the picture.
    std::optional<glm::dvec2> pivot_px() const;

private:
    struct Pan {
        Grip grip;
        double height_m;  ///< The camera's at the start.
        /// Ground near the horizon is dragged across the picture at this depth, and not level.
        std::optional<double> depth_m;
        /// Where the camera has lately been, and when.
        std::deque<std::pair<double, glm::dvec3>> trail;
    };
    struct Glide {
        glm::dvec3 velocity;
        double time_s = 0;
    };
    struct Orbit {
        Grip grip;
        double distance_m;
    };
    struct Look {};
    /// What is left of a zoom, as a logarithm, or of a turn about a grip.
    struct Swing {
        Orbit about;
        double zoom = 0;
        double turn_deg = 0;
    };
    struct Travel {
        Hop hop;
        double time_s = 0;
    };

    void follow_exaggeration(double exaggeration);
    void take_orders(const Steering& steering, const Ground& ground);
    void press(Gesture gesture, const Ground& ground);
    void release();
    void zoom(double notches, const Ground& ground);
    Orbit orbit_about(const glm::dvec2& cursor_px, const Ground& ground) const;
    bool dragging() const;

    void pan(Pan& pan, double seconds);
    void orbit(const Orbit& orbit, const glm::dvec2& drag_px, const Ground& ground);
    void look(const glm::dvec2& drag_px);
    /// These return whether the motion goes on.
    bool glide(Glide& glide, double seconds);
    bool swing(Swing& swing, double seconds);

    /// Takes a pose in the exaggerated world, if there is one.
    void put(const std::optional<Pose>& pose);

    View view_;
    double exaggeration_;
    /// The height that the camera would have if the ground were not in the way.
    double wanted_height_m_ = 0;
    glm::dvec2 cursor_px_{0};
    Flight flight_;
    std::variant<std::monostate, Pan, Glide, Orbit, Look, Swing, Travel> motion_;
};

}  // namespace overfly::camera
