#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "common/multiplexing/calibration.hpp"

namespace overfly::calibrate {

struct Effort {
    /// Over all distances; at least 4 are measured at each.
    int max_viewpoints = 24;
    /// The viewing mesh is refined until it interpolates the surfaces within this.
    double bound_db = 1;
};

struct Result {
    /// Why the file was left as it was, as in "it has no heights". Empty if it was calibrated.
    std::string nothing_to_weigh;
    multiplexing::Calibration calibration;
    double miss_db = 0;  ///< The estimated error of interpolation where it is worst.
};

/// Measures a dataset with no display, and stores the calibration in it in one atomic step. The
/// same tiles and driver give the same bytes. `progress` gets the count of viewpoints done. Throws
/// Error.
Result calibrate_file(const std::filesystem::path& path, const Effort& effort = {},
                      const std::function<void(int)>& progress = {});

/// A few lines for the user.
std::string describe(const Result& result);

}  // namespace overfly::calibrate
