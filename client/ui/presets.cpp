#include "client/ui/presets.hpp"

namespace overfly::ui {
namespace {

constexpr int software_triangles = 120'000;
constexpr int hardware_triangles = 600'000;

void best_picture(Tuning& tuning, const gl::Driver& driver) {
    tuning.thrift = 0;
    tuning.terrain.texel_px = 0.75F;
    tuning.terrain.max_triangles *= 3;
    tuning.terrain.gpu_format = terrain::GpuFormat::rgba;
    tuning.terrain.gpu_budget_bytes = 1'000'000'000;
    tuning.terrain.ram_budget_bytes = 2'000'000'000;
    tuning.look.samples = 8;
    tuning.look.shadow_map_px = 4096;
    // A software renderer could not be flown at that quality; it shows it whenever the camera
    // rests.
    tuning.look.adapts = driver.software;
}

void slow_link(Tuning& tuning, const gl::Driver& /*driver*/) {
    tuning.thrift = 4;
}

void little_video_memory(Tuning& tuning, const gl::Driver& /*driver*/) {
    tuning.terrain.textures = terrain::Textures::codebook;
    tuning.terrain.gpu_budget_bytes = 64'000'000;
    tuning.look.samples = 1;
    tuning.look.shadow_map_px = 1024;
}

void three_by_three(Tuning& tuning, const gl::Driver& /*driver*/) {
    tuning.terrain.layout = terrain::Layout::three_by_three;
    tuning.terrain.masks.smoothing = terrain::Smoothing::paper;
}

constexpr std::array all_presets{
    Preset{"Balanced", "The defaults: a texel to a pixel, as fast as the link allows.", false,
           [](Tuning&, const gl::Driver&) {}},
    Preset{"Best picture",
           "Finer, uncompressed imagery, three times the triangles, and sharper edges and shadows. "
           "It may take 1 GB of video memory.",
           false, best_picture},
    Preset{"Slow link",
           "Finishes each view early. It stays a little soft, and takes far fewer bytes.", false,
           slow_link},
    Preset{"Little video memory",
           "Draws straight from codebooks, in at most 64 MB, and decodes no imagery on "
           "the CPU.",
           true, little_video_memory},
    Preset{"The paper's 3×3",
           "Nine tiles at three levels, joined by the wavelet masks of Hayat, Puech and Gesquière.",
           false, three_by_three}};

}  // namespace

Tuning Preset::applied_to(Tuning tuning, const gl::Driver& driver) const {
    const Tuning defaults = defaults_for(driver);
    const double exaggeration = tuning.terrain.exaggeration;
    tuning.terrain = defaults.terrain;
    tuning.terrain.exaggeration = exaggeration;
    tuning.thrift = defaults.thrift;
    tuning.schedule = defaults.schedule;
    tuning.shaping = defaults.shaping;
    tuning.look.anisotropy = defaults.look.anisotropy;
    tuning.look.samples = defaults.look.samples;
    tuning.look.shadow_map_px = defaults.look.shadow_map_px;
    tuning.look.adapts = defaults.look.adapts;
    change(tuning, driver);
    return tuning;
}

bool Preset::holds_for(const Tuning& tuning, const gl::Driver& driver) const {
    const Tuning own = applied_to(tuning, driver);
    return own.terrain == tuning.terrain && own.look == tuning.look &&
           own.thrift == tuning.thrift && own.schedule == tuning.schedule &&
           own.shaping.bytes_per_s == tuning.shaping.bytes_per_s &&
           own.shaping.added_round_trip_s == tuning.shaping.added_round_trip_s;
}

std::span<const Preset> presets() {
    return all_presets;
}

Tuning defaults_for(const gl::Driver& driver) {
    Tuning tuning;
    tuning.terrain.max_triangles = driver.software ? software_triangles : hardware_triangles;
    return tuning;
}

}  // namespace overfly::ui
