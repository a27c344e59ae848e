#pragma once

namespace overfly::bench {

/// The bytes that the real viewer moves for a view of a real place, cold and from its cache.
void measure_revisit();

}  // namespace overfly::bench
