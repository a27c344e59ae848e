#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "testing/scenery/local_dataset.hpp"
#include "testing/support/places.hpp"

namespace overfly::bench {

inline constexpr std::array real_places{"ossau", "st_antoenien", "pardubice"};

/// Those that $OVERFLY_BENCH_PLACES names, with commas between, or else all. Throws Error if that
/// leaves none.
std::vector<std::string> chosen_places(std::vector<std::string> places);

/// Bakes each place once. With $OVERFLY_BENCH_DATASETS, the files stay in that folder for later
/// runs.
class Places {
public:
    /// "sample" is the generated valley, "hills_N" is generated from seed N, and any other name is
    /// a folder of the real data.
    std::string baked(const std::string& place);
    std::string with_codebooks(const std::string& place);
    std::string calibrated(const std::string& place);
    /// At --quality 50.
    std::string reference(const std::string& place);
    /// Where the bakes lie.
    std::filesystem::path folder();

private:
    std::string baked_as(const std::string& name, const std::string& place,
                         const std::vector<std::string>& flags);

    std::optional<testing::TemporaryFolder> folder_;
};

struct NamedView {
    std::string name;
    camera::View view;
};

/// Oblique, near the ground, and steep: placed by shares of the dataset's size, the same for all.
std::vector<NamedView> standard_views(const testing::LocalDataset& dataset);

/// Four stops along a low, level flight.
std::vector<camera::View> standard_flight(const testing::LocalDataset& dataset);

/// The two ends of a level flight along most of the diagonal.
std::array<camera::View, 2> long_flight(const testing::LocalDataset& dataset);

}  // namespace overfly::bench
