#include "common/base/version.hpp"

namespace overfly {

const char* version() {
    return OVERFLY_VERSION;
}

}  // namespace overfly
