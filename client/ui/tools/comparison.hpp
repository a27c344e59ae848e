#pragma once

#include "client/ui/tools/context.hpp"

/// The controls and the marks for comparing the top two layers.
namespace overfly::ui::tools {

/// In the card.
void lay_out_comparison(const Context& context);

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
