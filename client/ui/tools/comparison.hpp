#pragma once

#include "client/desktop/data_tool.hpp"
#include "client/ui/tools/file_fields.hpp"

/// The controls and the marks for comparing the top two layers.
namespace overfly::ui::tools {

/// The part of the card. It writes a difference as a GeoTIFF through overfly-data.
class ComparisonCard {
public:
    void lay_out(const Context& context);
    /// Once a frame. It tells of an export's end.
    void step(const Context& context);
    bool is_exporting() const { return export_.has_value(); }

private:
    void lay_out_export(const Context& context);

    SaveField file_{"difference.tif", /*is_written_later=*/true};
    std::optional<desktop::DataTool> export_;
    std::filesystem::path exported_;
};

/// The line of a swipe, which the mouse can drag.
class Divider {
public:
    /// Returns whether it holds the mouse.
    bool follow_mouse(const Context& context);
    void draw(const Context& context) const;

private:
    bool is_held_ = false;
    bool is_pointed_at_ = false;
};

/// What the colours of a difference mean, and the change under the cursor.
void lay_out_difference_key(const Context& context);

}  // namespace overfly::ui::tools
