overfly_library(dxt PUBLIC overfly::base PRIVATE PkgConfig::highway Threads::Threads)
# SSE4, AVX2, AVX-512, NEON and the portable code remain. SVE's vectors cannot be members.
target_compile_definitions(overfly_dxt PRIVATE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
