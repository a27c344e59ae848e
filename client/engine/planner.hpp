#pragma once

#include "client/engine/layer_set.hpp"
#include "client/terrain/mesh.hpp"

namespace overfly::engine {

/// A rough mesh of the ground, enough to tell what is in view, and what it was made from.
struct Outline {
    struct Basis {
        terrain::GroundSources sources;  ///< Without their tiles.
        std::uint64_t heights_revision = 0;
        std::optional<camera::View> view;
        terrain::Settings settings;

        static Basis of(const Goal& goal, const State& state,
                        const std::optional<camera::View>& view);
        bool same_heights(const Basis& other) const {
            return sources == other.sources && heights_revision == other.heights_revision;
        }
        bool operator==(const Basis&) const = default;
    };

    Basis basis;
    std::shared_ptr<const terrain::Mesh> mesh;

    bool operator==(const Outline&) const = default;
};

/// Works out what the goal needs of each layer, and keeps the links full of it.
class Planner {
public:
    struct Inputs {
        std::optional<Goal> goal;
        /// For while there is no goal.
        Stacking stacking;
        bool is_patient = false;
        bool lists_sites = false;
        Outline outline;

        bool operator==(const Inputs&) const = default;
    };

    LayerSet& layers() { return layers_; }
    /// Takes in what has arrived, and sends what requests are due. Returns how soon it must be
    /// called again if nothing happens. Throws Error if the layers cannot be placed.
    double step(const Inputs& inputs, const link::Shaping& shaping);
    const State& state() const { return state_; }

private:
    double plan(const Inputs& inputs);
    /// Whether the outline has the layers that there are now, in their places.
    bool fits_layers(const Outline& outline) const;
    bool has_arrivals();
    void update_demand(const Inputs& inputs, const camera::View& view);

    LayerSet layers_;
    State state_;
    /// Of the common grid, and what it was made from.
    std::optional<terrain::Site> site_;
    std::pair<terrain::SharedManifest, double> placed_;

    std::vector<terrain::LayerSamples> samples_;
    /// What the demand was worked out from, and when.
    Inputs planned_;
    double planned_at_s_ = 0;
    double goal_planned_at_s_ = 0;
};

}  // namespace overfly::engine
