#include "client/ui/tools/picture_maker.hpp"

#include "client/navigation/bookmarks.hpp"
#include "client/navigation/drawn_ground.hpp"
#include "client/navigation/track_lines.hpp"
#include "client/queries/measurements.hpp"
#include "client/ui/tools/context.hpp"

namespace overfly::ui::tools {
namespace {

constexpr double query_interval_s = 0.01;

}  // namespace

PictureMaker::PictureMaker(desktop::HeadlessEngine& engine, const Tuning& tuning)
    : engine_(engine), tuning_(tuning) {
    tuning.require_support(offscreen_.driver());
}

std::vector<std::string> PictureMaker::annotate(const Annotations& annotations,
                                                const std::stop_token& stop) {
    const engine::State& state = engine_.open(stop);
    const geo::World world(state.manifest->grid.pipeline.empty());
    queries::Measurements measurements(annotations.markings);
    queries::Queries queries;
    while (measurements.step(state, queries), !measurements.is_settled()) {
        engine::Goal goal = engine_.goal_of_nothing();
        goal.height_areas = queries.areas();
        engine_.run_until(
            goal,
            [&](const engine::State& now) { return queries.step(now, engine_.executor(), [] {}); },
            query_interval_s, stop);
    }
    std::vector<std::string> failures;
    for (const queries::Measurement& measurement : measurements.all()) {
        if (!measurement.failure().empty())
            failures.push_back(fmt::format("{} cannot be measured: {}", measurement.marking.name,
                                           measurement.failure()));
    }
    engine_.set_drapes(measurements.drapes());
    std::vector<tracks::Line> lines = annotations.lines;
    std::ranges::move(measurements.lines(world), std::back_inserter(lines));
    offscreen_.set_lines(std::move(lines));
    divider_ = annotations.divider;

    labels_ = navigation::labels_of(annotations.lines);
    std::ranges::move(measurements.labels(tuning_.units), std::back_inserter(labels_));
    if (!tuning_.look.labels || tuning_.look.plain) return failures;
    try {
        navigation::Bookmarks bookmarks(kept_file(state, "bookmarks"), world);
        bookmarks.load();
        bookmarks_ = bookmarks.all();
    } catch (const Error& error) {
        failures.emplace_back(error.what());
    }
    return failures;
}

Image PictureMaker::draw(const desktop::HeadlessEngine::Result& loaded, double seconds) {
    const render::Look& look = tuning_.look;
    Image picture = offscreen_.draw_split(loaded.compared, loaded.scene, divider_, engine_.site(),
                                          loaded.view, look);
    const bool has_labels = look.labels && !(labels_.empty() && bookmarks_.empty());
    if (look.plain || !(has_labels || loaded.scene->difference)) return picture;
    if (!lettering_) lettering_.emplace(picture.height());
    if (has_labels) {
        const camera::Ground ground = navigation::drawn_ground(
            engine_.site(), tuning_.terrain.exaggeration, loaded.scene.get());
        std::vector<navigation::Label> labels = labels_;
        for (const navigation::PoseEntry& bookmark : bookmarks_)
            labels.push_back(label_of(bookmark, ground));
        layout_.update(
            labels, loaded.view, ground, loaded.scene.get(),
            [&](const std::string& text) { return lettering_->size_px(text); }, seconds);
        for (const auto& [label, point_px, opacity] : layout_.shown())
            lettering_->draw_label(picture, point_px, label.text, opacity);
    }
    if (const std::optional<terrain::DifferenceScale>& scale = loaded.scene->difference) {
        lettering_->draw_key(picture, *scale,
                             navigation::describe_rise(-scale->range_m, tuning_.units),
                             navigation::describe_rise(scale->range_m, tuning_.units));
    }
    return picture;
}

}  // namespace overfly::ui::tools
