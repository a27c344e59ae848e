#pragma once

#include <set>

#include "client/queries/overlap_offset.hpp"
#include "client/ui/tools/comparison.hpp"
#include "client/ui/tools/file_fields.hpp"
#include "client/ui/tools/tool.hpp"

namespace overfly::ui::tools {

/// The layers: showing, ordering, offsetting and comparing them, and saving the scene.
class LayersTool : public Tool {
public:
    explicit LayersTool(const Context& context);

    const char* name() const override { return "Layers"; }
    std::vector<Shortcut> shortcuts() override {
        return {{'l', "L", "Layers", Shortcut::Card::toggled}};
    }
    void lay_out_card(const Context& context) override;
    void step(const Context& context, bool open, camera::Steering& steering) override;
    void draw(const Context& context, bool open) override;
    void restore(const navigation::SceneFile& scene, const std::filesystem::path& file,
                 const Context& context) override;
    bool busy() const override { return comparison_.is_exporting(); }
    const char* unfinished_work() const override {
        return busy() ? "A GeoTIFF is being written." : nullptr;
    }

private:
    /// Tells of layers that have opened or failed, and flies to a new one that is out of sight.
    void follow_layers(const Context& context);
    void take_measured_offset(const Context& context);
    void lay_out_row(const Context& context, const engine::LayerState& layer);
    void lay_out_selected(const Context& context, const engine::LayerState& layer);
    void lay_out_failure(const Context& context, const engine::LayerState& layer);
    void lay_out_offset(const Context& context, const engine::LayerState& layer);

    engine::LayerId selected_;
    std::set<engine::LayerId> opened_;
    std::set<engine::LayerId> failed_;
    std::string datum_notice_;
    std::string token_;
    /// The layer that is being measured against the one below it, and its offset then.
    engine::LayerChoice measured_;
    queries::Answer<queries::OverlapOffset> offset_;
    ComparisonCard comparison_;
    Divider divider_;
    SaveField scene_file_{"view.scene.json"};
};

}  // namespace overfly::ui::tools
