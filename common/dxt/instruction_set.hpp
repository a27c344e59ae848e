#pragma once

#include <string_view>
#include <vector>

namespace overfly::dxt {

enum class InstructionSet { best, avx512, avx2, sse4, neon, portable };

/// What both this build and this processor have, the best first and `portable` last.
const std::vector<InstructionSet>& available_instruction_sets();

/// Turns `best` into a real set. Throws Error if `wanted` is not available.
InstructionSet resolve(InstructionSet wanted);

/// As in "AVX2".
std::string_view name(InstructionSet set);

}  // namespace overfly::dxt
