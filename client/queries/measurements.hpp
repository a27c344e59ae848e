#pragma once

#include <list>

#include "client/navigation/labels.hpp"
#include "client/navigation/wording.hpp"
#include "client/queries/measurement.hpp"
#include "client/tracks/track.hpp"

namespace overfly::queries {

/// All measurements of one scene, and what they put on the ground.
class Measurements {
public:
    explicit Measurements(const std::vector<Marking>& markings = {});

    std::list<Measurement>& all() { return all_; }
    const std::list<Measurement>& all() const { return all_; }
    /// One with no name gets that of its kind, and a number.
    Measurement& add(Marking marking);
    /// Those that are drawn far enough to be measured.
    std::vector<Marking> markings() const;

    /// Runs a few at a time, and never `held`, which the user is changing.
    void step(const engine::State& state, Queries& queries, const Measurement* held = nullptr);
    bool is_settled() const;

    std::vector<tracks::Line> lines(const geo::World& world) const;
    std::vector<navigation::Label> labels(navigation::Units units) const;
    /// Of the last few that have any.
    std::vector<std::shared_ptr<const terrain::Layer>> drapes() const;

private:
    /// The lines are made again only when these change, since the renderer keeps them by address.
    struct Drawn {
        Marking marking;
        bool has_sight = false;
        std::vector<tracks::Line> lines;
    };

    std::list<Measurement> all_;
    mutable std::vector<Drawn> drawn_;
};

/// Its main figure, or nothing while it has none.
std::string summary_of(const Measurement& measurement, navigation::Units units);

}  // namespace overfly::queries
