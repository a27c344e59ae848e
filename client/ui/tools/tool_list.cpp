#include "client/ui/tools/film_tool.hpp"
#include "client/ui/tools/layers_tool.hpp"
#include "client/ui/tools/measure_tool.hpp"
#include "client/ui/tools/overlays_tool.hpp"
#include "client/ui/tools/places_tool.hpp"

namespace overfly::ui::tools {

std::vector<std::unique_ptr<Tool>> make_tools(const Context& context) {
    std::vector<std::unique_ptr<Tool>> all;
    all.push_back(std::make_unique<LayersTool>(context));
    all.push_back(std::make_unique<PlacesTool>(context));
    all.push_back(std::make_unique<MeasureTool>());
    all.push_back(std::make_unique<OverlaysTool>());
    all.push_back(std::make_unique<FilmTool>(context));
    return all;
}

}  // namespace overfly::ui::tools
