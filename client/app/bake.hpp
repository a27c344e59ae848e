#pragma once

#include <list>

#include "client/app/options.hpp"
#include "client/navigation/scene_file.hpp"
#include "client/ui/dialogs.hpp"
#include "common/platform/files.hpp"
#include "common/platform/process.hpp"

namespace overfly::app {

/// Has overfly-data bake rasters or the sample into the cache folder, unless they are there
/// already. With no cache, the dataset lasts as long as this object. Destroying it cancels the
/// bake, which resumes when it is asked for again.
class Bake {
public:
    /// Throws Error.
    Bake(const navigation::LayerOrigin& origin, const Options& options);

    /// Takes in what the baker has said, after waiting this long for it, and passes its remarks on
    /// to standard error. Returns whether there was anything. Throws Error if the bake has failed.
    bool follow(int wait_ms = 0);
    /// Follows it to its end, with progress on a terminal.
    void finish();

    bool done() const { return !baker_; }
    const ui::Progress& progress() const { return progress_; }
    /// Why it has failed, if an answer would let it go on.
    const std::optional<ui::Question>& question() const { return question_; }
    const std::filesystem::path& dataset() const { return dataset_; }

private:
    void take(const std::string& line);

    platform::TemporaryFolder scratch_;
    std::filesystem::path dataset_;
    std::uint64_t cache_limit_bytes_;
    std::optional<platform::Process> baker_;
    ui::Progress progress_;
    std::optional<ui::Question> question_;
    std::string failure_;
};

/// The layers of the command line, for work with no window. The bakes last as long as it does.
struct BakedLayers {
    /// Waits for every bake. Throws Error.
    explicit BakedLayers(const Options& options);

    std::list<Bake> bakes;
    desktop::LayerSources sources;
};

/// How to reach a layer, whose bake, if it needs one, has made `baked`.
desktop::SourceOptions source_of(const navigation::LayerOrigin& origin, const Bake* baked,
                                 const Options& options);

}  // namespace overfly::app
