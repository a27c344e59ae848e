#pragma once

namespace overfly {

/// The release, as in "0.1.0".
const char* version();

}  // namespace overfly
