#include "client/app/pilot_flags.hpp"

namespace overfly::app {

void add_pilot_flags(Flags& /*flags*/, PilotOptions& /*options*/) {}

}  // namespace overfly::app
