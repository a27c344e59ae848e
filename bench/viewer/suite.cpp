#include "bench/viewer/suite.hpp"

#include "bench/viewer/places.hpp"

namespace overfly::bench {

std::vector<Benchmark> viewer_suite() {
    const auto places = std::make_shared<Places>();
    const auto on_places = [=](void (*measure)(Places&)) { return [=] { measure(*places); }; };
    return {
        {"sharpness", "A top-down view against its source", measure_sharpness},
        {"frames", "Frame times in the real window", on_places(measure_frames)},
        {"seams", "Jumps in detail, and the masks' time", measure_seams},
        {"cracks", "Background through the ground in random views", measure_cracks},
        {"steps", "What rises above a flat roof, and terraces on a gentle slope", measure_steps},
        {"surveys", "The first picture of a survey in a landscape, and holes at its rim",
         measure_surveys},
        {"smoothing", "What masks cost a picture, and what fading saves",
         on_places(measure_smoothing)},
        {"bytes", "Bytes to a good picture, beside a conventional pyramid",
         on_places(measure_bytes)},
        {"spending", "Bytes to a good picture, plain and lit, and what they are spent on",
         on_places(measure_spending)},
        {"finish", "Bytes to the end of a view and of a flight, thrifty and in full",
         on_places(measure_finish)},
        {"schedules", "The scheduler beside the paper's and its three baselines",
         on_places(measure_schedules)},
        {"link", "A slow link's use, and the time that choosing takes", on_places(measure_link)},
        {"textures", "Frame time and video memory of RGBA, DXT1 and codebooks along a flight",
         on_places(measure_textures)},
        {"pictures", "The pictures of the sample in the docs", on_places(draw_pictures)}};
}

}  // namespace overfly::bench
