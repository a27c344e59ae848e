#include "tests/scenery/desktop.hpp"

#include <csignal>
#include <set>
#include <thread>

#include "common/base/error.hpp"
#include "common/picture/picture_file.hpp"

namespace overfly::testing {
namespace {

/// The right half, clear of the panel's changing figures.
std::vector<Rgba> beside_panel(const Image& image) {
    std::vector<Rgba> pixels;
    for (int y = 0; y < image.height(); ++y) {
        pixels.insert(pixels.end(), image.row(y) + image.width() / 2, image.row(y) + image.width());
    }
    return pixels;
}

bool shows_ground(const std::vector<Rgba>& pixels) {
    std::set<int> colours;
    for (const Rgba pixel : pixels) colours.insert(pixel.r << 16 | pixel.g << 8 | pixel.b);
    return colours.size() > 1000;
}

}  // namespace

Desktop::Desktop(int width_px, int height_px)
    : server_({"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0",
               fmt::format("{}x{}x24", width_px, height_px)}),
      display_(":" + server_.await_line("")) {}

Desktop::~Desktop() {
    // Asked nicely, it takes its socket with it.
    server_.signal(SIGTERM);
    for (int tries = 0; tries < 100 && server_.running(); ++tries) {
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
}

void Desktop::xdotool(Arguments arguments) const {
    arguments.insert(arguments.begin(), "xdotool");
    run_checked(arguments, environment());
}

Image Desktop::picture() const {
    run_checked(
        {"import", "-window", "root", "-type", "TrueColor", "BMP3:" + folder_ / "screen.bmp"},
        environment());
    return picture::read_picture(folder_ / "screen.bmp");
}

Image Desktop::settled_picture() const {
    std::vector<Rgba> last;
    int repeats = 0;
    for (int tries = 0; tries < 200; ++tries) {
        Image now = picture();
        std::vector<Rgba> pixels = beside_panel(now);
        repeats = pixels == last && shows_ground(pixels) ? repeats + 1 : 0;
        if (repeats == 3) return now;
        last = std::move(pixels);
        std::this_thread::sleep_for(std::chrono::milliseconds(400));
    }
    throw Error("the window never showed a steady picture");
}

}  // namespace overfly::testing
