#include "bench/codebook/suite.hpp"

#include <filesystem>

#include "baker/codebook/planes.hpp"
#include "bench/codebook/accuracy.hpp"
#include "common/base/error.hpp"
#include "common/picture/picture_file.hpp"
#include "testing/codebook/measures.hpp"
#include "testing/codebook/repeating.hpp"
#include "testing/support/places.hpp"

namespace overfly::bench {
namespace {

using codebook::Options;
using testing::all_patterns;
using testing::CodebookResult;
using testing::measure_codebook;
using testing::smaller_picture_psnr_db;

struct Scene {
    std::string name;
    Image image;
};

std::vector<Scene> real_scenes() {
    const std::filesystem::path folder = testing::real_data("scenes");
    if (!std::filesystem::is_directory(folder))
        throw Error("there are no scenes in {}; set OVERFLY_DATA", folder.string());
    std::vector<Scene> scenes;
    for (const auto& entry : std::filesystem::directory_iterator(folder))
        if (entry.path().extension() == ".png")
            scenes.push_back({entry.path().stem(), picture::read_picture(entry.path())});
    std::ranges::sort(scenes, {}, &Scene::name);
    return scenes;
}

/// One of each of the paper's kinds: buildings, fields and hills.
std::vector<Scene> one_scene_of_each_kind() {
    std::vector<Scene> scenes = real_scenes();
    const auto kind = [](const Scene& scene) { return scene.name.substr(0, scene.name.find('_')); };
    std::erase_if(scenes, [&](const Scene& scene) { return kind(scene) == "forest"; });
    scenes.erase(std::ranges::unique(scenes, {}, kind).begin(), scenes.end());
    return scenes;
}

/// Squares of 1024² from along the diagonals of two places, with their pixels as they were taken.
std::vector<Scene> native_scenes() {
    struct Crop {
        const char* place;
        int x;
        int y;
    };
    const testing::TemporaryFolder folder;
    std::vector<Scene> scenes;
    for (const auto& [place, x, y] : {Crop{"st_antoenien", 2304, 2944},
                                      {"st_antoenien", 5120, 6400},
                                      {"st_antoenien", 7936, 9856},
                                      {"pardubice", 4608, 4608}}) {
        run_long({"gdal_translate", "-q", "-b", "1", "-b", "2", "-b", "3", "-srcwin",
                  std::to_string(x), std::to_string(y), "1024", "1024",
                  testing::real_data("terrain") / place / "imagery.tif", folder / "crop.png"});
        scenes.push_back(
            {fmt::format("{} at {}, {}", place, x, y), picture::read_picture(folder / "crop.png")});
    }
    return scenes;
}

std::string fixed(double value) {
    return fmt::format("{:.2f}", value);
}

std::string gain(double value) {
    return fmt::format("{:+.2f}", value);
}

std::string shares(const CodebookResult& result) {
    return fmt::format("{:.0f} / {:.0f} / {:.0f} / {:.0f}", 100 * result.shares[0],
                       100 * result.shares[1], 100 * result.shares[2], 100 * result.shares[3]);
}

const char* const shares_heading = "% base / patch / private / public";

struct Summary {
    double mean_gain_db = 0;
    double least_gain_db = 1e9;
    double corrected_gain_db = 0;
    double most_cpu_s = 0;
    bool within_size = true;
};

Summary compare(const std::string& title, const std::vector<Scene>& scenes) {
    const Options options;
    const Table table(
        title, {"scene", "bits/px", "on the wire", "dB", "over the smaller picture",
                "corrected bits/px", "on the wire", "dB", "over DXT1", shares_heading, "CPU s"});
    Summary summary;
    for (const Scene& scene : scenes) {
        const CodebookResult r = measure_codebook(scene.image, options);
        const double plain =
            r.psnr_db - smaller_picture_psnr_db(scene.image, options.bits_per_pixel);
        const double corrected = r.corrected_psnr_db - smaller_picture_psnr_db(scene.image, 4);
        table.row({scene.name, fmt::format("{:.3f}", r.bits_per_pixel),
                   fixed(r.wire_bits_per_pixel), fixed(r.psnr_db), gain(plain),
                   fmt::format("{:.3f}", r.corrected_bits_per_pixel),
                   fixed(r.corrected_wire_bits_per_pixel), fixed(r.corrected_psnr_db),
                   gain(corrected), shares(r), fixed(r.cpu_s)});
        summary.mean_gain_db += plain / std::ssize(scenes);
        summary.least_gain_db = std::min(summary.least_gain_db, plain);
        summary.corrected_gain_db += corrected / std::ssize(scenes);
        summary.most_cpu_s = std::max(summary.most_cpu_s, r.cpu_s);
        summary.within_size &= r.bits_per_pixel <= 0.8 && r.corrected_bits_per_pixel <= 3.2;
    }
    return summary;
}

void run_targets() {
    const Summary real = compare("Codebooks on real ground", real_scenes());
    std::vector<Scene> generated;
    generated.reserve(all_patterns.size());
    for (const testing::Pattern pattern : all_patterns)
        generated.push_back({std::string(name(pattern)), repeating_imagery(pattern, 1024, 7)});
    const Summary repeating = compare("Codebooks on generated repeating imagery", generated);

    const Table table("Codebook targets", {"target", "measured", "verdict"});
    const auto at_least = [&](const char* what, double measured, double target) {
        table.row({fmt::format("{}, at least {} dB", what, gain(target)), gain(measured),
                   verdict(measured >= target)});
    };
    const bool within_size = real.within_size && repeating.within_size;
    table.row({"at most 0.8 and 3.2 bits a pixel", "above", verdict(within_size)});
    at_least("worst scene over the smaller picture", real.least_gain_db, 0);
    at_least("mean over the smaller picture", real.mean_gain_db, 0.5);
    at_least("worst repeating imagery over the smaller picture", repeating.least_gain_db, 4);
    at_least("corrected, mean over DXT1", real.corrected_gain_db, 0);
    table.row(
        {"slowest scene, at most 2 CPU s", fixed(real.most_cpu_s), verdict(real.most_cpu_s <= 2)});
}

void run_paper_rate() {
    const Table table("Corrected codebooks at the paper's 2.69 bits a pixel",
                      {"scene", "bits/px", "dB", "over DXT1"});
    const std::vector<Scene> scenes = real_scenes();
    double mean = 0;
    for (const Scene& scene : scenes) {
        const CodebookResult r = measure_codebook(scene.image, {.corrected_bits_per_pixel = 2.69});
        const double over = r.corrected_psnr_db - smaller_picture_psnr_db(scene.image, 4);
        table.row({scene.name, fixed(r.corrected_bits_per_pixel), fixed(r.corrected_psnr_db),
                   gain(over)});
        mean += over / std::ssize(scenes);
    }
    table.row({"mean", "", "", gain(mean)});
}

void measure_pure(const std::string& title, const std::vector<Scene>& scenes,
                  const codebook::SearchOptions& search) {
    const Table table(
        title, {"scene", "bits/px", "RMS", "corrected bits/px", "RMS", shares_heading, "CPU s"});
    const auto rms = [](double psnr_db) { return fixed(255 / std::pow(10, psnr_db / 20)); };
    for (const Scene& scene : scenes) {
        const CodebookResult r = measure_codebook(
            scene.image, {.corrected_bits_per_pixel = 2.69, .base = false, .search = search});
        table.row({scene.name, fixed(r.bits_per_pixel), rms(r.psnr_db),
                   fixed(r.corrected_bits_per_pixel), rms(r.corrected_psnr_db), shares(r),
                   fixed(r.cpu_s)});
    }
}

void run_pure() {
    measure_pure("The paper's pure method", one_scene_of_each_kind(), Options{}.search);
    measure_pure("The same at native resolution", native_scenes(), Options{}.search);
}

void run_full_search() {
    measure_pure("The paper's full search, with 250 neighbours", one_scene_of_each_kind(),
                 codebook::SearchOptions::paper(250));
}

void run_accuracy() {
    const Table table("Accuracy ratio IR, on the top-left 512²",
                      {"scene", "Gray Split Rotate", "histogram"});
    for (const Scene& scene : one_scene_of_each_kind()) {
        const Accuracy accuracy =
            descriptor_accuracy(codebook::cropped(scene.image, {0, 0, 512, 512}));
        table.row({scene.name, fixed(accuracy.gray_split_rotate), fixed(accuracy.histogram)});
    }
}

}  // namespace

std::vector<Benchmark> codebook_suite() {
    return {{"codebook", "quality, size and encoding time, beside DXT1", run_targets},
            {"codebook-2.69", "the error maps at the paper's rate", run_paper_rate},
            {"codebook-pure", "the paper's method with no base picture", run_pure},
            {"codebook-search", "the same with the paper's full search (slow)", run_full_search},
            {"codebook-ir", "the descriptor's accuracy, beside a histogram", run_accuracy}};
}

}  // namespace overfly::bench
