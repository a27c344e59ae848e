#include "bench/dxt/suite.hpp"

#include <algorithm>
#include <cstdlib>
#include <random>

#include <fmt/format.h>

#include "bench/dxt/plot.hpp"
#include "bench/dxt/scoring.hpp"
#include "testing/dxt/peers.hpp"
#include "testing/dxt/pictures.hpp"
#include "testing/support/places.hpp"

namespace overfly::bench {
namespace {

using dxt::InstructionSet;
using dxt::Method;
using testing::encode_with_squish;
using testing::encode_with_stb;
using testing::read_pictures;
using testing::SquishFit;

/// Their places in `peer_names` and at the start of the encoders.
enum Peer : std::size_t { stb, squish_cluster, squish_range };
constexpr std::array peer_names{"stb_dxt", "libsquish", "libsquish range fit"};

/// What a method must reach on the Kodak suite, and what Ye et al. report there.
struct Target {
    Method method;
    double least_db;
    double least_speed_ratio;
    Peer peer;
    double paper_db = 0;
    double paper_s = 0;
};

constexpr std::array<Target, 7> targets{{
    {Method::lsq3d, 34.06, 25, stb, 34.057, 0.747},
    {Method::range, 34.15, 12, stb, 33.478, 1.457},
    {Method::fast, 36.10, 5, stb},
    {Method::kmeans, 35.77, 1, stb, 35.765, 65.608},
    {Method::combination, 36.43, 15, squish_cluster, 36.431, 235.573},
    {Method::cluster, 36.47, 15, squish_cluster, 36.268, 201.629},
    {Method::optimal, 36.594, 2, squish_cluster},
}};
constexpr double kodak_megapixels = 24 * 768 * 512 * 1e-6;

std::string decibels(double value) {
    return fmt::format("{:.3f}", value);
}
std::string figure(double value) {
    return fmt::format("{:.{}f}", value, value < 1 ? 2 : value < 100 ? 1 : 0);
}
std::string best_set() {
    return std::string(name(dxt::resolve(InstructionSet::best)));
}

/// The peers, and then the methods in the order of `targets`.
std::vector<PlotPoint> measure_all(const std::string& folder) {
    std::vector<Encoder> encoders{
        {[](const Image& image) { return encode_with_stb(image); }},
        {[](const Image& image) { return encode_with_squish(image, SquishFit::cluster); }},
        {[](const Image& image) { return encode_with_squish(image, SquishFit::range); }}};
    const bool has_avx2 =
        std::ranges::count(dxt::available_instruction_sets(), InstructionSet::avx2) > 0;
    for (const Target& target : targets) {
        encoders.push_back(ours({.method = target.method}));
        if (has_avx2)
            encoders.push_back(
                ours({.method = target.method, .instruction_set = InstructionSet::avx2}));
    }
    const std::vector<Score> scores = score_encoders(read_pictures(folder), encoders);

    std::vector<PlotPoint> points;
    points.reserve(peer_names.size() + targets.size());
    auto score = scores.begin();
    for (const char* peer : peer_names) points.push_back({peer, *score++, true});
    for (const Target& target : targets) {
        points.push_back({std::string(name(target.method)), *score++});
        if (has_avx2) points.back().avx2_megapixels_per_s = (score++)->megapixels_per_s;
    }
    return points;
}

std::vector<std::string> target_cells(const Target& target, const Score& score, double ratio) {
    const bool met = score.psnr_db >= target.least_db && ratio >= target.least_speed_ratio;
    std::vector cells{
        fmt::format("{} dB, {}×: {}", target.least_db, target.least_speed_ratio, verdict(met))};
    if (target.paper_s > 0) {
        cells.push_back(decibels(target.paper_db));
        cells.push_back(fmt::format("{:.3g}", kodak_megapixels / target.paper_s));
    }
    return cells;
}

void print_methods(const std::string& title, const std::vector<PlotPoint>& points,
                   bool with_targets) {
    std::vector<std::string> columns{"encoder", "dB", "Mpx/s, " + best_set(), "against its peer",
                                     "Mpx/s, AVX2"};
    if (with_targets) columns.insert(columns.end(), {"target", "paper's dB", "paper's Mpx/s"});
    const Table table(title, columns);
    for (std::size_t i = 0; i < targets.size(); ++i) {
        const Target& target = targets[i];
        const PlotPoint& point = points[peer_names.size() + i];
        const double peer_speed = points[target.peer].score.megapixels_per_s;
        const double ratio = point.score.megapixels_per_s / peer_speed;
        const double avx2 = point.avx2_megapixels_per_s;
        std::vector cells{
            "`" + point.label + "`", decibels(point.score.psnr_db),
            figure(point.score.megapixels_per_s),
            fmt::format("{}× {}", figure(ratio), peer_names[target.peer]),
            avx2 > 0 ? fmt::format("{} ({}×)", figure(avx2), figure(avx2 / peer_speed)) : ""};
        if (with_targets)
            std::ranges::move(target_cells(target, point.score, ratio), std::back_inserter(cells));
        table.row(cells);
    }
    for (const PlotPoint& point : points) {
        if (point.peer)
            table.row(
                {point.label, decibels(point.score.psnr_db), figure(point.score.megapixels_per_s)});
    }
}

void kodak() {
    const std::vector<PlotPoint> points = measure_all("kodak");
    print_methods("DXT1 on the Kodak suite", points, true);
    if (const char* path = std::getenv("OVERFLY_DXT_PLOT"))
        testing::write_file(
            path, plot_svg("DXT1 encoders on the Kodak suite", "Overfly, " + best_set(), points));
}

void scenes() {
    print_methods("DXT1 on aerial scenes", measure_all("scenes"), false);
}

/// Every sixth picture of the Kodak suite.
std::vector<Image> kodak_sample() {
    std::vector<Image> all = read_pictures("kodak");
    std::vector<Image> sample;
    for (std::size_t i = 0; i < all.size(); i += 6) sample.push_back(std::move(all[i]));
    return sample;
}

void print_instruction_sets(const std::vector<Image>& pictures) {
    const auto& sets = dxt::available_instruction_sets();
    std::vector<Encoder> encoders{{[](const Image& image) { return encode_with_stb(image); }}};
    for (const InstructionSet set : sets) encoders.push_back(ours({.instruction_set = set}));
    const std::vector<Score> scores = score_encoders(pictures, encoders);
    const Table table("`fast` by instruction set",
                      {"instruction set", "dB", "Mpx/s", "against stb_dxt"});
    for (std::size_t i = 0; i < scores.size(); ++i) {
        table.row({i == 0 ? "stb_dxt, with none" : std::string(name(sets[i - 1])),
                   decibels(scores[i].psnr_db), figure(scores[i].megapixels_per_s),
                   figure(scores[i].megapixels_per_s / scores[0].megapixels_per_s) + "×"});
    }
}

void print_iterations(const std::vector<Image>& pictures) {
    const Table table("`kmeans` by iterations", {"iterations", "dB", "Mpx/s"});
    for (const int count : {0, 1, 5, 20}) {
        const Score score = score_encoders(
            pictures, {ours({.method = Method::kmeans, .kmeans_iterations = count})})[0];
        table.row({std::to_string(count), decibels(score.psnr_db), figure(score.megapixels_per_s)});
    }
}

void print_dxt5(std::vector<Image> pictures) {
    constexpr dxt::Format dxt5 = dxt::Format::dxt5;
    for (Image& image : pictures) {
        for (Rgba& pixel : image.values()) pixel.a = pixel.g;
    }
    const std::array names{"`fast`", "`optimal`", peer_names[stb], peer_names[squish_cluster]};
    const std::vector<Score> scores = score_encoders(
        pictures,
        {ours({.method = Method::fast, .format = dxt5}),
         ours({.method = Method::optimal, .format = dxt5}),
         {[](const Image& image) { return encode_with_stb(image, dxt5); }, dxt5},
         {[](const Image& image) { return encode_with_squish(image, SquishFit::cluster, dxt5); },
          dxt5}});
    const Table table("DXT5, with green for alpha", {"encoder", "colour dB", "alpha dB", "Mpx/s"});
    for (std::size_t i = 0; i < scores.size(); ++i)
        table.row({names.at(i), decibels(scores[i].psnr_db), decibels(scores[i].alpha_psnr_db),
                   figure(scores[i].megapixels_per_s)});
}

void print_worst_case() {
    std::mt19937 random(1);
    Image image(64, 64);
    for (Rgba& pixel : image.values()) pixel = Rgba(random(), random(), random(), 255);
    const Table table("White noise", {"encoder", "dB", "Mpx/s"});
    for (const Method method : {Method::cluster, Method::optimal}) {
        const Score score = score_encoders({image}, {ours({.method = method})})[0];
        table.row({fmt::format("`{}`", name(method)), decibels(score.psnr_db),
                   fmt::format("{:.2g}", score.megapixels_per_s)});
    }
}

void options() {
    const std::vector<Image> pictures = kodak_sample();
    print_instruction_sets(pictures);
    print_iterations(pictures);
    print_dxt5(pictures);
    print_worst_case();
}

void whole_program() {
    const testing::TemporaryFolder folder;
    const std::string input = folder / "large.bmp";
    constexpr int side = 8192;
    {
        const Image scene = read_pictures("scenes").front();
        Image image(side, side);
        for (int y = 0; y < side; ++y) {
            for (int x = 0; x < side; ++x)
                image.at(x, y) = scene.at(x % scene.width(), y % scene.height());
        }
        testing::write_bmp(input, image, /*with_alpha=*/false);
    }
    constexpr int runs = 3;
    double own_s = HUGE_VAL;
    for (int run = 0; run < runs; ++run) {
        own_s = std::min(own_s, run_long({testing::program("overfly-dxt"), "encode", input,
                                          folder / "own.dds", "--method", "fast", "--threads", "1"})
                                    .cpu_s);
    }
    const Table table("From a BMP of 8192² to a file of DXT1, on one thread",
                      {"program", "CPU s", "times Overfly's", "target 2"});
    table.row({"overfly-dxt encode --method fast", fmt::format("{:.2f}", own_s), "", ""});
    for (const bool high_quality : {true, false}) {
        const double peer_s = best_cpu_s(
            runs, [&] { testing::encode_file_with_stb(input, folder / "peer.dxt", high_quality); });
        table.row({high_quality ? "stb_dxt, high quality" : "stb_dxt, normal",
                   fmt::format("{:.2f}", peer_s), fmt::format("{:.1f}", peer_s / own_s),
                   verdict(peer_s >= 2 * own_s)});
    }
}

}  // namespace

std::vector<Benchmark> dxt_suite() {
    return {
        {"dxt", "DXT1 encoders on the Kodak suite; $OVERFLY_DXT_PLOT names an SVG to write", kodak},
        {"dxt-scenes", "DXT1 encoders on aerial scenes", scenes},
        {"dxt-program", "overfly-dxt as a whole program, beside one of stb_dxt", whole_program},
        {"dxt-options", "DXT by instruction set, k-means iterations, DXT5, and on noise", options}};
}

}  // namespace overfly::bench
