#pragma once

#include <string>
#include <vector>

namespace overfly::ui {

struct RecentEntry {
    std::string title;
    std::string where;
};

struct StartChoice {
    enum class Action { none, browse, connect, sample, resume, forget };
    Action action = Action::none;
    std::size_t index = 0;  ///< Of the recent place.
};

StartChoice lay_out_start_screen(const std::vector<RecentEntry>& recent);

}  // namespace overfly::ui
