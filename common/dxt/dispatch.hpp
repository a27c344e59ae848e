#pragma once

#include "common/dxt/instruction_set.hpp"

namespace overfly::dxt {

template <typename Function>
struct Versions {
    Function *avx512, *avx2, *sse4, *neon, *portable;

    Function* operator[](InstructionSet set) const {
        switch (set) {
            case InstructionSet::avx512:
                return avx512;
            case InstructionSet::avx2:
                return avx2;
            case InstructionSet::sse4:
                return sse4;
            case InstructionSet::neon:
                return neon;
            default:
                return portable;
        }
    }
};

}  // namespace overfly::dxt

/// The version of `function` that Highway compiled for a resolved `set`. Highway's own dispatch
/// can only be steered for the whole process, and this is a choice of each call.
#define OVERFLY_DXT_DISPATCH(set, function)                                              \
    (Versions<decltype(HWY_STATIC_DISPATCH(function))>{                                  \
        HWY_CHOOSE_AVX3(function), HWY_CHOOSE_AVX2(function), HWY_CHOOSE_SSE4(function), \
        HWY_CHOOSE_NEON(function), HWY_CHOOSE_FALLBACK(function)}[set])
