#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include <glm/geometric.hpp>
#include <gtest/gtest.h>

#include "common/base/error.hpp"
#include "common/multiplexing/stored_form.hpp"

namespace overfly::multiplexing {
namespace {

Image grating(int cycles_across, int cycles_down, double amplitude) {
    Image image(64, 32);
    for (int y = 0; y < 32; ++y) {
        for (int x = 0; x < 64; ++x) {
            const double turns = cycles_across * x / 64.0 + cycles_down * y / 32.0;
            const auto grey = static_cast<std::uint8_t>(
                std::lround(128 + amplitude * std::cos(2 * std::numbers::pi * turns)));
            image.at(x, y) = {grey, grey, grey, 255};
        }
    }
    return image;
}

/// Each cut doubles the bytes and halves the error, and the two kinds' errors add up.
Surface additive(double height_error, double imagery_error) {
    Surface surface;
    const auto left = [](int cut) { return std::exp2(-cut) - std::exp2(-last_cut); };
    for (int i = 0; i < cut_count; ++i) {
        surface.height_bytes[i] = surface.imagery_bytes[i] = 1000 << i;
        for (int j = 0; j < cut_count; ++j)
            surface.distortion[i][j] = height_error * left(i) + imagery_error * left(j);
    }
    return surface;
}

Surface random_surface(std::mt19937& random) {
    std::uniform_real_distribution<double> any(1, 1000);
    Surface surface;
    for (int i = 0; i < cut_count; ++i) {
        surface.height_bytes[i] = any(random);
        surface.imagery_bytes[i] = any(random);
        for (double& value : surface.distortion[i]) value = any(random);
    }
    std::ranges::sort(surface.height_bytes);
    std::ranges::sort(surface.imagery_bytes);
    return surface;
}

Calibration random_calibration() {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> unit(0, 1);
    const auto fit = [&] {
        return ShareCurve{{unit(random), unit(random), unit(random), unit(random)}};
    };
    Calibration calibration{{{0.5}, {8}}, std::vector<Viewpoint>(4 + 10), true};
    for (const int face : {1, 6}) calibration.spheres[1].mesh.split(face);
    for (Viewpoint& viewpoint : calibration.viewpoints) {
        const Surface rates = random_surface(random);
        for (MetricResult& result : viewpoint) {
            result = {{fit(), fit()}, {rates, rates}};
            result.surfaces.lit.distortion = random_surface(random).distortion;
        }
    }
    return calibration;
}

TEST(Metrics, ScaleAGratingsPowerByTheSquareOfTheirSensitivity) {
    const MetricEvaluator evaluator(64, 32);
    for (const auto& [across, down] : {std::pair{1, 0}, {13, 0}, {0, 7}, {24, 12}, {24, -12}}) {
        const auto values = evaluator.distortions(grating(across, down, 100), grating(0, 0, 0));
        for (const Metric metric : {Metric::mse, Metric::mannos_sakrison, Metric::daly}) {
            const double gain =
                sensitivity(metric, pixels_per_degree * across / 64, pixels_per_degree * down / 32);
            EXPECT_NEAR(values[static_cast<int>(metric)] / (5000 * gain * gain), 1, 0.01);
        }
    }
}

TEST(Metrics, MannosSakrisonPeaksNearEightCyclesADegree) {
    EXPECT_NEAR(sensitivity(Metric::mannos_sakrison, 8, 0), 0.98, 0.005);
    EXPECT_NEAR(sensitivity(Metric::mannos_sakrison, 0, 0), 0.05, 0.001);
    for (const double frequency : {7.0, 9.0}) {
        EXPECT_LT(sensitivity(Metric::mannos_sakrison, frequency, 0),
                  sensitivity(Metric::mannos_sakrison, 8, 0));
    }
}

TEST(Metrics, DalyPassesLowFrequenciesAndDiscountsDiagonals) {
    EXPECT_EQ(sensitivity(Metric::daly, 2, 1), 1);
    EXPECT_NEAR(sensitivity(Metric::daly, 10, 10), sensitivity(Metric::daly, 0, 14.142 / 0.7),
                1e-3);
    EXPECT_LT(sensitivity(Metric::daly, 10, 10), 0.8 * sensitivity(Metric::daly, 14.142, 0));
}

TEST(Paths, TheBestHasTheLeastAreaOfAllPaths) {
    std::mt19937 random(2);
    for (int round = 0; round < 20; ++round) {
        const Surface surface = random_surface(random);
        std::array<int, 2 * last_cut> takes_heights{};
        std::fill(takes_heights.begin() + last_cut, takes_heights.end(), 1);
        double least = HUGE_VAL;
        do {
            Path path{Node{}};
            for (const int step : takes_heights)
                path.push_back({path.back().heights + step, path.back().imagery + 1 - step});
            least = std::min(least, area_under(surface, path));
        } while (std::next_permutation(takes_heights.begin(), takes_heights.end()));
        EXPECT_DOUBLE_EQ(area_under(surface, best_path(surface)), least);
    }
}

TEST(Paths, SteepestDescentIsBestOnAConvexSurfaceButMissesACliffBehindAPlateau) {
    Surface surface = additive(900, 200);
    EXPECT_EQ(steepest_path(surface)[1], (Node{1, 0}));
    EXPECT_EQ(steepest_path(surface), best_path(surface));

    surface.distortion[1] = surface.distortion[0];
    EXPECT_EQ(steepest_path(surface)[last_cut], (Node{0, last_cut}));
    EXPECT_LT(area_under(surface, best_path(surface)),
              area_under(surface, steepest_path(surface)) / 2);
}

TEST(Fits, TheCubicFollowsTheHeightsShareAlongAPath) {
    const Surface surface = additive(3000, 100);
    const Path path = best_path(surface);
    const ShareCurve curve = fit_share(surface, path);
    for (const Node node : path) {
        EXPECT_NEAR(curve.at(surface.bytes(node) / surface.bytes(path.back())),
                    surface.height_bytes[node.heights] / surface.bytes(node), 0.15);
    }
    EXPECT_GT(curve.at(0.3), curve.at(1) + 0.2);
}

TEST(Light, ScalesEachTermByTheSquareOfItsGain) {
    const Surface ambient = additive(100, 100);
    const Surface lit = additive(400, 100);
    EXPECT_NEAR(difference_db(relit(lit, ambient, {}), lit), 0, 1e-9);
    EXPECT_NEAR(difference_db(relit(lit, ambient, {2, 3}), additive(4 * 100 + 9 * 300, 4 * 100)), 0,
                1e-9);
}

TEST(ViewingMesh, GivesWeightsThatReproduceEveryDirection) {
    ViewingMesh mesh;
    for (const int face : {0, 1, 2, 6, 18}) mesh.split(face);
    EXPECT_EQ(mesh.vertices().size(), 16U);
    std::mt19937 random(3);
    std::normal_distribution<double> normal;
    for (int round = 0; round < 500; ++round) {
        const glm::dvec3 direction{normal(random), normal(random), std::abs(normal(random))};
        glm::dvec3 sum(0);
        for (const auto& [vertex, weight] : mesh.locate(direction))
            sum += weight * mesh.vertices()[vertex];
        EXPECT_LT(glm::distance(glm::normalize(sum), glm::normalize(direction)), 1e-9);
    }
}

TEST(ViewingMesh, IsRefinedUntilTheBoundOrTheCap) {
    const auto varying = [](const glm::dvec3& at) {
        return additive(100 * std::exp(3 * at.x), 50);
    };
    EXPECT_EQ(
        refine({0.1, 99}, [](const glm::dvec3&) { return additive(5, 5); }).mesh.splits().size(),
        0U);
    const RefinedMesh capped = refine({0.1, 8}, varying);
    EXPECT_EQ(capped.mesh.vertices().size(), 7U);
    EXPECT_GT(capped.miss_db, 0.1);

    const RefinedMesh fine = refine({0.2, 1000}, varying);
    EXPECT_LE(fine.miss_db, 0.2);
    for (const glm::dvec3 probe : {glm::dvec3(1, 2, 3), {-3, 1, 1}, {2, -1, 0.3}, {0.2, -1, 2}}) {
        Surface between;
        for (const auto& [vertex, weight] : fine.mesh.locate(probe))
            between.add(varying(fine.mesh.vertices()[vertex]), weight);
        EXPECT_LT(difference_db(between, varying(glm::normalize(probe))), 0.2);
    }
}

TEST(Calibration, GivesAMeasuredViewpointAllTheWeightAndBlendsBetweenDistances) {
    const Calibration calibration = random_calibration();
    const std::vector<glm::dvec3>& far = calibration.spheres[1].mesh.vertices();
    for (std::size_t i = 0; i < far.size(); ++i)
        EXPECT_NEAR(calibration.blend(toward_eye(far[i]), 20)[4 + i], 1, 1e-9);
    const Blend halfway = calibration.blend({0, 0, 5}, 2);
    EXPECT_NEAR(halfway[0], 0.5, 1e-9);
    EXPECT_NEAR(halfway[4], 0.5, 1e-9);
    for (const glm::dvec3 odd : {glm::dvec3(0), {0, 0, -1}, {1, 1, -1}}) {
        const Blend blend = calibration.blend(odd, 0);
        EXPECT_NEAR(std::accumulate(blend.begin(), blend.end(), 0.0), 1, 1e-9);
    }
}

TEST(StoredForm, KeepsEveryValueToWithinItsStep) {
    const Calibration before = random_calibration();
    ASSERT_EQ(write_surfaces(before).size(), surfaces_bytes(before));
    const Calibration after = read_surfaces(write_surfaces(before), read_fits(write_fits(before)));
    ASSERT_EQ(after.spheres[1].mesh.vertices(), before.spheres[1].mesh.vertices());
    EXPECT_EQ(after.spheres[1].footprint, 8);
    for (std::size_t i = 0; i < before.viewpoints.size() * metric_count; ++i) {
        const MetricResult& a = before.viewpoints[i / metric_count][i % metric_count];
        const MetricResult& b = after.viewpoints[i / metric_count][i % metric_count];
        for (int knot = 0; knot < 4; ++knot)
            EXPECT_NEAR(b.shares.lit.knots[knot], a.shares.lit.knots[knot], 0.034);
        EXPECT_NEAR(b.surfaces.plain.bytes({2, 4}) / a.surfaces.plain.bytes({2, 4}), 1, 0.045);
        EXPECT_LT(difference_db(a.surfaces.lit, b.surfaces.lit), 0.19);
    }
}

TEST(StoredForm, RefusesTruncationAndGivesSaneSharesWhateverIsChanged) {
    const Calibration sound = random_calibration();
    const Bytes fits = write_fits(sound);
    for (std::size_t size = 0; size < fits.size(); ++size)
        EXPECT_THROW(read_fits(ByteSpan(fits).first(size)), Error);
    EXPECT_THROW(read_surfaces(fits, sound), Error);

    std::mt19937 random(4);
    int accepted = 0;
    for (int round = 0; round < 2000; ++round) {
        Bytes bytes = fits;
        bytes[random() % (round % 2 == 0 ? 10 : bytes.size())] = random();
        Calibration read;
        try {
            read = read_fits(bytes);
        } catch (const Error&) {
            continue;
        }
        ++accepted;
        const double share = read.share(read.blend({1, 2, 1}, 2), {}).at(0.1);
        EXPECT_TRUE(share >= 0 && share <= 1);
    }
    EXPECT_GT(accepted, 500);
}

}  // namespace
}  // namespace overfly::multiplexing
