#include <cstdio>
#include <exception>

#include <unistd.h>

#include "client/app/bake.hpp"
#include "client/app/cache_filling.hpp"
#include "client/app/filming.hpp"
#include "client/app/screenshot.hpp"
#include "client/app/viewer.hpp"
#include "client/calibrate/calibrate.hpp"

namespace {

void run_calibration(const std::string& path) {
    using namespace overfly::calibrate;
    const bool watched = isatty(STDERR_FILENO) != 0;
    const Effort effort;
    const Result result = calibrate_file(path, effort, [&](int done) {
        if (watched)
            std::fprintf(stderr, "viewpoint %d of at most %d\r", done, effort.max_viewpoints);
    });
    if (watched) std::fputs("\033[K", stderr);
    std::printf("%s: %s", path.c_str(), describe(result).c_str());
}

}  // namespace

int main(int argc, char** argv) {
    using namespace overfly::app;
    try {
        std::optional<Options> options = parse_options(argc, argv);
        if (!options) return 0;
        std::optional<Bake> bake;
        if (options->headless() && !options->rasters.empty()) {
            bake.emplace(Destination{.rasters = options->rasters}, *options).finish();
            options->link.source = bake->dataset();
        }
        if (options->pilot.headless()) {
            export_film(*options);
        } else if (options->calibrate) {
            run_calibration(options->link.source);
        } else if (options->fill_area) {
            fill_cache(*options);
        } else if (!options->screenshot.empty()) {
            take_screenshot(*options);
        } else {
            run_viewer(*options);
        }
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "overfly: %s\n", error.what());
        return 1;
    }
}
