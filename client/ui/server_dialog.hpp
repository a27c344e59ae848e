#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/protocol/messages.hpp"

namespace overfly::ui {

/// Asks for a server, and shows its catalogue.
struct ServerDialog {
    struct Choice {
        enum class Action { none, back, connect, pick };
        Action action = Action::none;
        std::size_t index = 0;  ///< In the catalogue.
    };

    /// `exposed` if a token would go to the address unencrypted.
    Choice lay_out(bool waiting, bool exposed);

    std::string address;
    std::string token;
    std::string filter;
    std::string failure;
    std::optional<std::vector<protocol::CatalogueEntry>> catalogue;
};

}  // namespace overfly::ui
