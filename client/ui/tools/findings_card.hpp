#pragma once

#include "client/ui/tools/context.hpp"

namespace overfly::ui::tools {

/// The settings of one measurement, and its figures or its progress.
void lay_out_findings(const Context& context, queries::Measurement& measurement);

}  // namespace overfly::ui::tools
