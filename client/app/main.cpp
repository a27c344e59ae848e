#include <cstdio>
#include <exception>

#include "client/app/application.hpp"
#include "client/app/commands.hpp"

int main(int argc, char** argv) {
    using namespace overfly::app;
    try {
        const std::optional<Options> options = parse_options(argc, argv);
        if (!options) return 0;
        if (!options->export_to.empty()) {
            export_film(*options);
        } else if (options->calibrate) {
            calibrate_file(*options);
        } else if (options->fill_area) {
            fill_cache(*options);
        } else if (!options->screenshot.empty()) {
            take_screenshot(*options);
        } else {
            run_application(*options);
        }
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "overfly: %s\n", error.what());
        return 1;
    }
}
