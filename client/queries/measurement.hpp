#pragma once

#include "client/navigation/profile.hpp"
#include "client/navigation/scene_file.hpp"
#include "client/queries/query.hpp"
#include "client/terrain/difference.hpp"
#include "common/analysis/volume.hpp"

namespace overfly::queries {

using navigation::Marking;

struct Sight {
    std::vector<bool> is_seen;  ///< For the ground at each sample of the profile.
    /// How much higher the target would have to be. It is seen if this is not above 0.
    double shortfall_m = 0;
};

/// What a marking comes to. Only the parts of its kind are set.
struct Findings {
    /// The layer whose samples an area or a viewshed is counted on, and an area's base layer.
    std::string layer;
    std::string base_layer;

    std::optional<navigation::Profile> profile;
    std::optional<Sight> sight;

    std::optional<analysis::Volume> volume;
    terrain::DifferenceScale depth_scale;

    double seen_share = 0;
    double spacing_m = 0;
    std::shared_ptr<const terrain::Layer> drape;
};

/// A marking, and what the stored heights say of it. That is worked out anew whenever the marking
/// or the layers change, and never depends on the view.
class Measurement {
public:
    explicit Measurement(Marking given) : marking(std::move(given)) {}

    /// Whether it has the corners that its kind takes.
    bool is_drawn() const;
    /// Starts what is due, unless it `waits`, and takes in what is done.
    void step(const engine::State& state, Queries& queries, bool waits = false);

    /// Whether it has an answer or a failure for the marking as it is, or needs none.
    bool is_settled() const { return !is_drawn() || findings_ || !failure_.empty(); }
    /// Null unless it is running.
    const Query* query() const { return answer_.query(); }
    const std::optional<Findings>& findings() const { return findings_; }
    const std::string& failure() const { return failure_; }

    Marking marking;

private:
    /// All that the findings follow from.
    struct Basis {
        Marking marking;
        terrain::SharedManifest common;
        std::vector<std::tuple<engine::LayerId, terrain::SharedManifest, double>> layers;

        bool operator==(const Basis&) const = default;
    };

    /// Asks the next layer down that may add to `so_far`, or else takes that as the findings.
    void go_on(const engine::State& state, Queries& queries, Findings so_far);

    Basis basis_;
    bool has_started_ = false;
    std::size_t next_layer_ = 0;  ///< Among those of the basis.
    Answer<Findings> answer_;
    std::optional<Findings> findings_;
    std::string failure_;
};

}  // namespace overfly::queries
