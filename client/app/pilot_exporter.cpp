#include "client/app/pilot_exporter.hpp"

#include "client/app/window.hpp"
#include "common/base/error.hpp"

namespace overfly::app {

void PilotExporter::start(Script script) {
    // A film is in no hurry, so it has a screenshot's detail whatever the window can afford.
    int& triangles = script.tuning.terrain.max_triangles;
    triangles = std::max(triangles, terrain::Settings{}.max_triangles);

    filming_.emplace(std::move(script), Window::wake);
    frames_seen_ = 0;
}

std::optional<ui::hud::ExportProgress> PilotExporter::progress() const {
    if (!filming_) return std::nullopt;
    return ui::hud::ExportProgress{frames_seen_, filming_->frames()};
}

bool PilotExporter::has_news() const {
    return filming_ && (filming_->frames_done() != frames_seen_ || filming_->ends_within(0));
}

void PilotExporter::report(ui::Notices& notices) {
    if (!filming_) return;
    frames_seen_ = filming_->frames_done();
    if (!filming_->ends_within(0)) return;
    try {
        filming_->check();
        notices.tell(fmt::format("Exported {} frames to {}", filming_->frames(),
                                 filming_->output().path.string()));
    } catch (const std::exception& error) {
        filming_->cancelled() ? notices.tell("The export is cancelled")
                              : notices.warn(fmt::format("The export failed: {}", error.what()));
    }
    filming_.reset();
}

}  // namespace overfly::app
