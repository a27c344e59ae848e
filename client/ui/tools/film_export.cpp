#include "client/ui/tools/film_export.hpp"

#include "client/camera/flight.hpp"
#include "client/camera/globe.hpp"
#include "client/navigation/drawn_ground.hpp"
#include "common/base/error.hpp"

namespace overfly::ui::tools {
namespace {

/// Under any budget, each request is chosen knowing all that came before it, whatever the timing.
constexpr std::uint64_t ample_bytes = std::uint64_t{1} << 60;
/// A camera that is underground is lifted. It then has other ground in view, and finer heights may
/// bury it again.
constexpr int max_lifts = 4;

}  // namespace

std::unique_ptr<desktop::HeadlessEngine> FilmExport::open_engine(desktop::LayerSources sources,
                                                                 const link::Shaping& shaping) {
    for (desktop::SourceOptions& source : sources.layers) {
        source.max_bytes = std::min(source.max_bytes, ample_bytes);
        source.give_up_after = std::chrono::seconds(30);
    }
    return std::make_unique<desktop::HeadlessEngine>(sources, shaping);
}

FilmExport::FilmExport(FilmSettings settings, std::function<void()> wake,
                       std::unique_ptr<desktop::HeadlessEngine> engine)
    : settings_(std::move(settings)), wake_(std::move(wake)), engine_(std::move(engine)) {
    std::packaged_task<void(std::stop_token)> task(
        [this, writer = film::FrameWriter::open(output())](const std::stop_token& stop) {
            run(*writer, stop);
        });
    result_ = task.get_future();
    thread_ = std::jthread([this, task = std::move(task)](const std::stop_token& stop) mutable {
        task(stop);
        wake_();
    });
}

bool FilmExport::ends_within(double seconds) const {
    return result_.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::ready;
}

void FilmExport::run(film::FrameWriter& writer, const std::stop_token& stop) {
    const Tuning& tuning = settings_.tuning;
    if (!engine_) engine_ = open_engine(settings_.sources, tuning.shaping);
    PictureMaker maker(*engine_, tuning);
    for (const std::string& failure : maker.annotate(settings_.annotations, stop))
        fmt::print(stderr, "overfly: {}\n", failure);
    const terrain::Settings detail = tuning.settings_for(maker.offscreen().driver());
    const camera::Lens lens{settings_.fov_deg, output().width_px, output().height_px};

    const auto load_above_ground = [&](camera::Pose pose) {
        for (int lifts = 0;; ++lifts) {
            auto loaded = engine_->load(pose, lens, detail, tuning.schedule, stop);
            const double least_m =
                navigation::drawn_ground(engine_->site(), detail.exaggeration, loaded.scene.get())
                    .height_m(pose.place) +
                camera::eye_height_m;
            if (pose.place.height_m > least_m - 0.01 || lifts == max_lifts) return loaded;
            pose.place.height_m = least_m;
        }
    };
    for (int frame = 0; frame < frames(); ++frame) {
        const auto loaded = load_above_ground(
            stretched(settings_.path.at(frame / output().frames_per_s), detail.exaggeration));
        const engine::State& state = loaded.state;
        for (const engine::LayerState& layer : state.layers) {
            if (layer.failure && layer.choice.shown) throw Error("{}", *layer.failure);
        }
        if (!state.view_complete) {
            const desktop::SourceOptions& source = settings_.sources.layers.front();
            throw Error(
                "frame {} of {} would be incomplete: {}", frame + 1, frames(),
                source.offline
                    ? "the cache lacks some of it; use --fill-cache for all the ground in view"
                : source.max_bytes < ample_bytes
                    ? "--max-bytes is spent"
                    : "some tiles cannot be had; check the dataset with overfly-data verify");
        }
        writer.add(maker.draw(loaded, frame == 0 ? HUGE_VAL : 1 / output().frames_per_s));
        ++frames_done_;
        wake_();
    }
    writer.finish();
}

}  // namespace overfly::ui::tools
