#pragma once

#include "client/app/terrain_screen.hpp"

namespace overfly::app {

/// The dialog from choosing a destination to its first picture: it bakes if need be, opens the
/// layers, and shows progress, the baker's questions and failures.
class LoadingScreen {
public:
    /// How the user has left the dialog.
    struct Choice {
        std::optional<Destination> retry;  ///< Nothing to go back.
        bool offline = false;
        std::string token;  ///< Typed for the server of the destination's first layer.
    };

    /// `options` give all but the destination. Its layers join those of `onto`, if that is not
    /// null. Whatever goes wrong becomes failure().
    LoadingScreen(Destination destination, Options options, const Services& services,
                  TerrainScreen* onto = nullptr);

    /// Returns whether there is anything new to show.
    bool update(double seconds);
    /// Returns the user's choice in the frame in which it is made.
    std::optional<Choice> lay_out();

    bool adds_layers() const { return onto_ != nullptr; }
    bool has_added() const { return has_added_; }
    /// Null before the bakes are done, if a source was refused, and if it adds layers.
    TerrainScreen* terrain() const { return terrain_.get(); }
    /// The same, once its layers are open.
    TerrainScreen* opened() const { return terrain_ && terrain_->is_open() ? terrain() : nullptr; }
    bool has_picture() const { return terrain_ && terrain_->has_picture(); }
    std::unique_ptr<TerrainScreen> take_terrain() { return std::move(terrain_); }

    const std::optional<std::string>& failure() const {
        return terrain_ ? terrain_->failure() : failure_;
    }
    /// Null unless the failure is a bake that waits for an answer.
    const ui::Question* question() const;

private:
    Destination destination_;
    Options options_;
    const Services& services_;
    TerrainScreen* onto_;
    /// Those that can be opened, in the destination's order, and the bake of the next.
    std::vector<ReadyLayer> ready_;
    std::shared_ptr<Bake> bake_;
    std::unique_ptr<TerrainScreen> terrain_;
    bool has_added_ = false;
    std::optional<std::string> failure_;
    std::string typed_token_;
};

}  // namespace overfly::app
