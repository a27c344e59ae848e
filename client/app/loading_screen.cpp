#include "client/app/loading_screen.hpp"

namespace overfly::app {
namespace {

/// How the link ends a refusal for want of a token. The window has a field for it.
constexpr std::string_view token_advice = ". Give the right one with --token-file";

}  // namespace

LoadingScreen::LoadingScreen(Destination destination, Options options, const Services& services,
                             TerrainScreen* onto)
    : destination_(std::move(destination)),
      options_(std::move(options)),
      services_(services),
      onto_(onto) {
    update(0);
}

bool LoadingScreen::update(double seconds) {
    if (terrain_) return terrain_->update(seconds);
    if (failure_ || has_added_) return false;
    try {
        while (ready_.size() < destination_.scene.layers.size()) {
            const navigation::LayerOrigin& origin = destination_.scene.layers[ready_.size()];
            if (origin.dataset.empty()) {
                if (!bake_) bake_ = std::make_shared<Bake>(origin, options_);
                const bool news = bake_->follow();
                if (!bake_->done()) return news;
            }
            ready_.push_back({{origin, source_of(origin, bake_.get(), options_)}, bake_});
            bake_.reset();
        }
        if (onto_) {
            onto_->add(ready_, destination_.scene.overlays);
            has_added_ = true;
        } else {
            terrain_ = std::make_unique<TerrainScreen>(destination_, options_, ready_, services_);
        }
    } catch (const std::runtime_error& error) {
        failure_ = error.what();
    }
    return true;
}

std::optional<LoadingScreen::Choice> LoadingScreen::lay_out() {
    using ui::DialogChoice;
    Destination again = terrain_ ? terrain_->destination() : destination_;
    for (const OverlayFile& file : options_.overlays) again.scene.overlays.push_back(file.path);
    const std::string name = again.name();
    DialogChoice choice = DialogChoice::wait;
    if (question()) {
        choice = ui::lay_out_question(again.scene.layers[ready_.size()].name(), *question(),
                                      again.scene.layers[ready_.size()].answers);
    } else if (failure()) {
        const std::size_t advice = failure()->find(token_advice);
        choice = ui::lay_out_failure(name, failure()->substr(0, advice),
                                     advice == std::string::npos ? nullptr : &typed_token_);
        // A remembered view may be what an open dataset has refused.
        if (opened()) again.scene.pose.reset();
    } else if (bake_) {
        choice = ui::lay_out_baking(again.scene.layers[ready_.size()].name(), bake_->progress());
    } else if (terrain_) {
        const link::Status& link = terrain_->link();
        choice = ui::lay_out_opening(
            name, link.connected ? "Waiting for the first picture" : link.description,
            options_.link.use_cache && link.description.starts_with("reconnecting"));
    }
    if (choice == DialogChoice::wait) return std::nullopt;
    if (choice == DialogChoice::back) return Choice{};
    return Choice{again, choice == DialogChoice::offline, typed_token_};
}

const ui::Question* LoadingScreen::question() const {
    return failure_ && bake_ && bake_->question() ? &*bake_->question() : nullptr;
}

}  // namespace overfly::app
