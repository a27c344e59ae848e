#include "common/dxt/instruction_set.hpp"

#include <algorithm>
#include <array>

#include <hwy/targets.h>

#include "common/base/error.hpp"

namespace overfly::dxt {
namespace {

std::vector<InstructionSet> detect() {
    const std::int64_t targets = hwy::SupportedTargets() & HWY_TARGETS;
    std::vector<InstructionSet> sets;
    if (targets & HWY_AVX3) sets.push_back(InstructionSet::avx512);
    if (targets & HWY_AVX2) sets.push_back(InstructionSet::avx2);
    if (targets & HWY_SSE4) sets.push_back(InstructionSet::sse4);
    if (targets & HWY_NEON) sets.push_back(InstructionSet::neon);
    sets.push_back(InstructionSet::portable);
    return sets;
}

}  // namespace

const std::vector<InstructionSet>& available_instruction_sets() {
    // Asking the processor takes longer than encoding a small mipmap, in a virtual machine.
    static const std::vector<InstructionSet> sets = detect();
    return sets;
}

InstructionSet resolve(InstructionSet wanted) {
    const std::vector<InstructionSet>& sets = available_instruction_sets();
    if (wanted == InstructionSet::best) return sets.front();
    if (std::ranges::find(sets, wanted) == sets.end())
        throw Error("{} is not available here; the best is {}", name(wanted), name(sets.front()));
    return wanted;
}

std::string_view name(InstructionSet set) {
    constexpr std::array names{"best", "AVX-512", "AVX2", "SSE4", "NEON", "portable"};
    return names.at(static_cast<std::size_t>(set));
}

}  // namespace overfly::dxt
