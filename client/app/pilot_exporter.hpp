#pragma once

#include "client/app/filming.hpp"
#include "client/ui/hud/context.hpp"

namespace overfly::app {

/// Exports films from the window, which goes on drawing meanwhile.
class PilotExporter {
public:
    /// Throws Error.
    void start(Script script);
    void cancel() { filming_->cancel(); }
    std::optional<ui::hud::ExportProgress> progress() const;

    /// Whether more has been done than report() has seen.
    bool has_news() const;
    /// Says so once a film is done, or has failed.
    void report(ui::Notices& notices);

private:
    std::optional<Filming> filming_;
    int frames_seen_ = 0;
};

}  // namespace overfly::app
