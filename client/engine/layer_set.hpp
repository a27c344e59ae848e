#pragma once

#include <list>

#include "client/engine/layer_stream.hpp"

namespace overfly::engine {

/// The engine's layers: their links, their order, their common grid, and their one budget.
class LayerSet {
public:
    void add(LayerId id, link::Source source, std::function<void()> wake, bool alone);
    void remove(LayerId id);
    /// Null if there is none.
    LayerStream* find(LayerId id);
    std::list<LayerStream>& streams() { return streams_; }

    /// Runs the links, which share the cap on the rate. Returns how soon that is due again.
    double poll(const link::Shaping& shaping);
    /// Orders and sums the layers' states. A `patient` caller gets no manifest while any layer is
    /// opening, and another only waits a moment for the first ones.
    void describe(const Stacking& stacking, bool patient, State& state);

    /// As Download::in_lockstep().
    bool in_lockstep();
    bool idle();
    /// Whether some link has been left wanting only because it was full.
    bool has_more();
    /// Asks for the parts that gain most for their bytes, of whichever layer, until the links are
    /// full or nothing more is wanted or affordable.
    void top_up(stream::Schedule schedule);

private:
    void refuse_other_worlds();
    /// Brings the common grid up to date. False if it had to refuse a layer instead.
    bool place(const Stacking& stacking);

    std::list<LayerStream> streams_;
    bool is_capped_ = false;
    /// The manifests and offsets that the common grid was made from.
    std::vector<std::pair<terrain::SharedManifest, double>> placed_;
    terrain::SharedManifest common_;
};

}  // namespace overfly::engine
