#pragma once

#include "client/navigation/profile.hpp"
#include "client/navigation/wording.hpp"

namespace overfly::ui::tools {

/// Plots height against distance, if there are heights. Returns the sample under the cursor, or
/// null.
const navigation::Profile::Sample* plot_profile(const navigation::Profile& line,
                                                const navigation::Profile::Totals& totals,
                                                navigation::Units units);

}  // namespace overfly::ui::tools
