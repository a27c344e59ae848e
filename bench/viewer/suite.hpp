#pragma once

#include "bench/harness/benchmark.hpp"

namespace overfly::bench {

std::vector<Benchmark> viewer_suite();

class Places;
void measure_sharpness();
void measure_frames(Places& places);
void measure_seams();
void measure_cracks();
void measure_steps();
void measure_surveys();
void measure_smoothing(Places& places);
void measure_bytes(Places& places);
void measure_spending(Places& places);
void measure_finish(Places& places);
void measure_schedules(Places& places);
void measure_link(Places& places);
void measure_textures(Places& places);
void draw_pictures(Places& places);

}  // namespace overfly::bench
