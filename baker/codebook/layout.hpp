#pragma once

#include "baker/codebook/draft.hpp"

namespace overfly::codebook {

/// Tries several ways to divide the budget between base and codebook, and keeps the best.
Draft best_draft(const LevelTask& task);

}  // namespace overfly::codebook
