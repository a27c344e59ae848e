#include "client/app/terrain_screen.hpp"

#include "client/app/window.hpp"
#include "client/navigation/drawn_ground.hpp"
#include "client/ui/captions.hpp"
#include "common/base/error.hpp"

namespace overfly::app {
namespace {

/// Ground this far outside the picture, as a share of its size, is kept ready for a turn.
constexpr float view_margin = 0.25F;

std::vector<ui::tools::OpenLayers::Entry> entries_of(const std::vector<ReadyLayer>& layers) {
    std::vector<ui::tools::OpenLayers::Entry> entries(layers.size());
    std::ranges::transform(layers, entries.begin(), &ReadyLayer::entry);
    return entries;
}

std::vector<link::Source> opened_sources(const std::vector<ReadyLayer>& layers) {
    std::vector<link::Source> sources;
    sources.reserve(layers.size());
    for (const ReadyLayer& layer : layers)
        sources.push_back(desktop::open_source(layer.entry.source));
    return sources;
}

}  // namespace

TerrainScreen::TerrainScreen(Destination destination, Options options,
                             std::vector<ReadyLayer> layers, const Services& services)
    : destination_(std::move(destination)),
      options_(std::move(options)),
      ready_(std::move(layers)),
      services_(services),
      engine_(opened_sources(ready_), services.executor, Window::wake, services.tuning.shaping,
              destination_.scene.stacking),
      layers_(engine_, entries_of(ready_), destination_.scene),
      display_(services) {
    options_.tuning.require_support(services.driver);
    engine_.list_sites();
}

bool TerrainScreen::update(double seconds) {
    const bool had_failed = failure_.has_value();
    bool news = false;
    try {
        news = display_.advance(engine_, seconds);
    } catch (const Error& error) {
        if (!failure_) failure_ = error.what();
    }
    news |= engine_.tick();
    if (!failure_) failure_ = engine_.state().failure;
    news |= queries_.step(engine_.state(), services_.executor, Window::wake);
    // The governor is the window's, so it hears only from the terrain that is on screen.
    if (camera_) news |= display_.govern(settled()) || camera_->busy() || toolbar_->busy();
    news |= std::exchange(was_settled_, settled()) != settled();
    return news || display_.owes_frame() || failure_.has_value() != had_failed;
}

bool TerrainScreen::settled() const {
    return !display_.busy() && (failure_ || (has_picture() && engine_.at_rest()));
}

bool TerrainScreen::at_rest() const {
    const ui::Tuning& tuning = services_.tuning;
    return was_settled_ && settled() && queries_.empty() &&
           (!toolbar_ || measurements_.is_settled()) && !display_.owes_frame() &&
           display_.quality() == render::Quality{tuning.look, tuning.terrain.max_triangles};
}

TerrainScreen::Request TerrainScreen::lay_out(const Input& input, double seconds, float ui_scale) {
    step(input, seconds, ui_scale, services_.tuning.shows_panel);
    const ui::Readout shown = readout();
    ui::lay_out_captions(shown, services_.tuning);
    const ui::Panel::Request request = panel_.lay_out(shown, services_.tuning);
    if (failure_ && !failure_dismissed_) {
        const ui::DialogChoice choice = ui::lay_out_interruption(*failure_, panel_px());
        failure_dismissed_ = choice != ui::DialogChoice::wait;
        if (choice == ui::DialogChoice::retry) return Request::reopen;
    }
    if (const ui::tools::Wish wish = std::exchange(wish_, {}); wish != ui::tools::Wish::none)
        return wish == ui::tools::Wish::add_files ? Request::add_files : Request::add_from_server;
    if (request == ui::Panel::Request::none) return Request::none;
    return request == ui::Panel::Request::open ? Request::browse : Request::close;
}

void TerrainScreen::step_behind_dialog(glm::ivec2 size_px, double seconds, float ui_scale) {
    step({.size_px = size_px, .mouse_taken = true, .keys_taken = true}, seconds, ui_scale,
         /*shows_tools=*/false);
}

void TerrainScreen::step(const Input& input, double seconds, float ui_scale, bool shows_tools) {
    engine_.shape(services_.tuning.shaping);
    services_.tuning.streams_from_server = layers_.has_server();
    const bool knows_start = destination_.scene.pose || !engine_.state().sites.empty();
    if (!is_open() || (!camera_ && (failure_ || !knows_start))) return;
    try {
        place_site();
        step_camera_and_tools(input, seconds, ui_scale, shows_tools);
    } catch (const Error& error) {
        if (toolbar_) {
            services_.notices.warn(error.what());
        } else {
            camera_.reset();
            failure_ = error.what();
        }
    }
    if (!camera_) return;
    const engine::Goal wanted = goal();
    engine_.set_goal(wanted);
    std::optional<double> divider;
    if (wanted.has_compared_pane(engine_.state())) divider = swipes() ? layers_.divider : 0.5;
    display_.plan(camera_->navigator.view(), *site_, divider);
}

bool TerrainScreen::swipes() const {
    return layers_.stacking.comparison == engine::Comparison::swipe &&
           engine_.state().top_two().size() == 2;
}

void TerrainScreen::place_site() {
    const double exaggeration = services_.tuning.terrain.exaggeration;
    if (manifest_ == engine_.state().manifest && exaggeration_ == exaggeration) return;
    manifest_ = engine_.state().manifest;
    exaggeration_ = exaggeration;
    if (site_ && site_->world().flat() != manifest_->grid.pipeline.empty())
        close_camera_and_tools();
    try {
        site_.emplace(terrain::exaggerated(manifest_, exaggeration_));
    } catch (const Error&) {
        close_camera_and_tools();
        throw;
    }
}

void TerrainScreen::close_camera_and_tools() {
    toolbar_.reset();
    camera_.reset();
    if (destination_.resumes) destination_.scene.pose.reset();
}

void TerrainScreen::step_camera_and_tools(const Input& input, double seconds, float ui_scale,
                                          bool shows_tools) {
    const engine::State& state = engine_.state();
    const render::GpuScene& gpu_scene = display_.main().gpu_scene;
    const camera::Lens lens{options_.lens.fov_deg, input.size_px.x, input.size_px.y};
    const camera::Ground ground =
        navigation::drawn_ground(*site_, exaggeration_, gpu_scene.scene(), gpu_scene.fade());
    if (!camera_) {
        // What a flag asks for must be there. A saved wish for it is no error.
        engine::require_textures(state, options_.tuning.terrain.textures);
        options_.tuning.require_calibration(*state.front);
        camera_.emplace(destination_.scene.pose, destination_.resumes,
                        layers_.site_of(state.front_layer(), exaggeration_), state, lens, ground,
                        exaggeration_);
        display_.govern(false);
    }
    const ui::tools::Context context{.input = input,
                                     .state = state,
                                     .site = *site_,
                                     .exaggeration = exaggeration_,
                                     .scene = gpu_scene.scene(),
                                     .ground = ground,
                                     .left_px = panel_px(),
                                     .navigator = camera_->navigator,
                                     .editor = camera_->editor,
                                     .layers = layers_,
                                     .queries = queries_,
                                     .measurements = measurements_,
                                     .tuning = services_.tuning,
                                     .notices = services_.notices,
                                     .wish = wish_,
                                     .scene_file = [this] { return scene_file(); },
                                     .film_lines = [this] { return toolbar_->lines(); },
                                     .wake = Window::wake};
    open_tools(context);

    Commands commands = read_commands(input, seconds);
    for (const char32_t key : commands.shortcuts) toolbar_->press(key, context);
    toolbar_->step(context, commands.steering);
    camera_->step(commands, seconds, lens, context);
    toolbar_->draw_labels(context, seconds);
    if (shows_tools) toolbar_->lay_out(context);
    std::vector<tracks::Line> lines = toolbar_->lines();
    std::ranges::move(measurements_.lines(site_->world()), std::back_inserter(lines));
    for (tracks::Line& line : lines) line.width_px *= ui_scale;
    if (services_.renderer.set_lines(std::move(lines)) || camera_->moved())
        display_.note_movement(settled());
}

void TerrainScreen::open_tools(const ui::tools::Context& context) {
    if (!toolbar_) {
        // A file of the command line that cannot be opened is a failure, and another is not.
        ui::tools::Toolbar toolbar(context);
        std::vector<OverlayFile> files;
        for (const OverlayFile& file : options_.overlays) {
            const bool is_named = file.from_command_line;
            is_named ? files.push_back(file) : destination_.scene.overlays.push_back(file.path);
        }
        for (const OverlayFile& file : identified(files)) toolbar.open_file(file, context);
        options_.overlays = std::move(files);
        toolbar.restore(destination_.scene, destination_.file, context);
        toolbar_.emplace(std::move(toolbar));
    }
    while (overlays_opened_ < destination_.scene.overlays.size()) {
        const OverlayFile file{destination_.scene.overlays[overlays_opened_++]};
        toolbar_->open_file(ui::tools::identified({file}).front(), context);
    }
}

navigation::SceneFile TerrainScreen::scene_file() const {
    navigation::SceneFile scene{
        .look = look_of(services_.tuning), .pose = pose(), .fov_deg = options_.lens.fov_deg};
    layers_.describe(scene);
    scene.markings = measurements_.markings();
    if (toolbar_) toolbar_->describe(scene);
    return scene;
}

engine::Goal TerrainScreen::goal() {
    const ui::Tuning& tuning = services_.tuning;
    if (!tuning.frozen || !selected_view_) selected_view_ = camera_->navigator.view();
    terrain::Settings settings = tuning.settings_for(services_.driver);
    settings.thrift = tuning.thrift_in_window();
    settings.view_margin = view_margin;
    settings.exaggeration = exaggeration_;
    settings.max_triangles = display_.quality().max_triangles;
    settings.anisotropy = display_.quality().look.anisotropy;
    engine::Goal wanted{.view = selected_view_,
                        .settings = settings,
                        .stacking = layers_.stacking,
                        .drapes = measurements_.drapes(),
                        .schedule = tuning.schedule,
                        .balance_settings = tuning.balance_settings(),
                        .velocity = tuning.frozen ? glm::dvec3(0) : camera_->velocity(),
                        .height_areas = queries_.areas()};
    if (swipes()) return wanted;
    const bool compares_textures =
        tuning.compared_textures && manifest_->codebooks && services_.driver.has_s3tc;
    if (compares_textures) settings.textures = *tuning.compared_textures;
    if (tuning.split) settings.masks.smoothing = terrain::Smoothing::off;
    if (compares_textures || tuning.split) wanted.compared = settings;
    return wanted;
}

void TerrainScreen::draw() {
    camera_ ? display_.draw() : render::Renderer::clear();
}

void TerrainScreen::add(const std::vector<ReadyLayer>& layers,
                        const std::vector<std::filesystem::path>& overlays) {
    for (const ReadyLayer& layer : layers) {
        layers_.add(layer.entry);
        ready_.push_back(layer);
    }
    std::ranges::copy(overlays, std::back_inserter(destination_.scene.overlays));
}

std::vector<std::string> TerrainScreen::take_link_warnings() {
    std::vector<std::string> warnings = link().warnings();
    std::erase_if(warnings, [&](const std::string& warning) {
        return std::ranges::count(link_warnings_, warning) > 0;
    });
    link_warnings_.insert(link_warnings_.end(), warnings.begin(), warnings.end());
    return warnings;
}

std::string TerrainScreen::title() const {
    const engine::State& state = engine_.state();
    if (!state.manifest) return "";
    const std::string& front = state.front_layer().title();
    return state.layers.size() == 1 ? front
                                    : fmt::format("{} and {} more", front, state.layers.size() - 1);
}

std::optional<camera::Pose> TerrainScreen::pose() const {
    return camera_ ? std::optional(camera_->navigator.pose()) : std::nullopt;
}

Destination TerrainScreen::resumption() const {
    return {scene_file(), destination_.file, /*resumes=*/true};
}

ui::Readout TerrainScreen::readout() const {
    const SceneDisplay::Pane& main = display_.main();
    const SceneDisplay::Pane* compared = display_.compared();
    return {.state = engine_.state(),
            .driver = services_.driver,
            .governor = services_.governor,
            .title = title(),
            .at_rest = was_settled_,
            .scene = main.gpu_scene.scene(),
            .compared_scene = compared ? compared->gpu_scene.scene() : nullptr,
            .swipes = swipes(),
            .plan = camera_ ? &*main.plan : nullptr,
            .frame_ms = services_.clock.recent().total_ms,
            .own_ms = services_.clock.recent().own_cpu_ms,
            .gpu_texture_bytes = main.gpu_scene.texture_bytes(),
            .compared_gpu_texture_bytes = compared ? compared->gpu_scene.texture_bytes() : 0};
}

void TerrainScreen::write_stats(const std::filesystem::path& path) const {
    if (!camera_) return;
    const SceneDisplay::Pane& main = display_.main();
    app::write_stats(
        path, {engine_.state(), main.gpu_scene, *main.plan, services_.driver.name, exaggeration_,
               services_.clock.frames(), services_.renderer.shader_waits()});
}

}  // namespace overfly::app
