#pragma once

#include <memory>

#include "client/stream/scheduler.hpp"
#include "client/terrain/demand_estimate.hpp"
#include "common/multiplexing/calibration.hpp"

namespace overfly::engine {

/// What the paper's schedule judges a picture by. It matters only for a calibrated dataset.
struct BalanceSettings {
    multiplexing::Metric metric = multiplexing::Metric::mse;
    multiplexing::Gains gains;
    /// The surfaces are large, and serve only to be looked at.
    bool wants_surfaces = false;

    bool operator==(const BalanceSettings&) const = default;
};

/// What light of these intensities, as multiples of the default, does to the picture's values.
multiplexing::Gains gains_of(double skylight, double sunlight);

/// What the calibration makes of one view.
struct Balance {
    /// Null until it has arrived, and for a dataset that has none.
    std::shared_ptr<const multiplexing::Calibration> calibration;
    multiplexing::Criterion criterion;
    multiplexing::Blend blend;
};

/// Interpolates over the ground that the context shows, each part as it is seen from the eye.
Balance balance_of(std::shared_ptr<const multiplexing::Calibration> calibration,
                   const BalanceSettings& balance_settings, const terrain::ViewContext& context);

/// terrain::estimate_demand(), with the path that the paper's schedule follows.
stream::Demand estimate_demand_with(const Balance& balance, const terrain::ViewContext& context);

/// The bytes of chunks that have arrived for what the view draws.
stream::Spent held_bytes(const stream::Demand& demand, const stream::TileSet& tiles);

}  // namespace overfly::engine
