#pragma once

#include "client/engine/balance.hpp"
#include "client/gl/driver.hpp"
#include "client/link/events.hpp"
#include "client/navigation/wording.hpp"
#include "client/render/look.hpp"
#include "client/stream/scheduler.hpp"
#include "client/terrain/settings.hpp"
#include "common/base/error.hpp"

namespace overfly::ui {

constexpr float least_ui_scale = 0.5F;
constexpr float most_ui_scale = 4;

/// All that the command line sets and the panel changes.
struct Tuning {
    terrain::Settings terrain;
    render::Look look;
    /// For the terrain's settings. With none, the window is thrifty with a server's bytes, and
    /// everything else is fetched in full.
    std::optional<float> thrift;
    /// The window's dataset comes over a network.
    bool streams_from_server = false;
    stream::Schedule schedule = stream::Schedule::optimal;
    multiplexing::Metric metric = multiplexing::Metric::mse;
    link::Shaping shaping;

    bool fades = true;
    /// Keeps the tiles and the mesh of one view while the camera moves on.
    bool frozen = false;
    /// The left half of the window is drawn with smoothing off.
    bool split = false;
    /// The left half of the window is drawn from this form of the imagery.
    std::optional<terrain::Textures> compared_textures;
    bool shows_panel = true;
    bool panel_folded = false;
    /// Of the interface; 0 takes the desktop's.
    float ui_scale = 0;
    bool shows_surface = false;
    navigation::Notation notation = navigation::Notation::degrees;
    navigation::Units units = navigation::Units::metric;
    double film_frames_per_s = 30;

    /// Throws Error if the driver cannot draw these textures.
    void require_support(const gl::Driver& driver) const {
        if (driver.has_s3tc || terrain.textures == terrain::Textures::jpeg2000) return;
        throw Error("codebooks need S3TC, which {} lacks. Use --textures jpeg2000", driver.name);
    }

    /// Throws Error if the schedule follows a calibration that the dataset lacks.
    void require_calibration(const dataset::Manifest& manifest) const {
        const bool has_both = manifest.imagery && manifest.heights;
        if (schedule != stream::Schedule::paper || !has_both || manifest.calibration_bytes > 0)
            return;
        throw Error(
            "--schedule paper follows a calibration, and this dataset has none. Run overfly "
            "--calibrate on its file");
    }

    float thrift_in_window() const { return thrift.value_or(streams_from_server ? 1 : 0); }

    /// The terrain's settings as the look and the driver call for them.
    terrain::Settings settings_for(const gl::Driver& driver) const {
        terrain::Settings settings = terrain;
        settings.thrift = thrift.value_or(0);
        settings.lit = !look.plain;
        settings.anisotropy = look.anisotropy;
        if (!driver.has_s3tc) {
            settings.gpu_format = terrain::GpuFormat::rgba;
            settings.textures = terrain::Textures::jpeg2000;
        }
        return settings;
    }

    engine::BalanceSettings balance_settings() const {
        return {metric, engine::gains_of(look.skylight, look.sunlight), shows_surface};
    }
};

}  // namespace overfly::ui
