option(OVERFLY_FUZZ "Build overfly-fuzz, which needs clang; see scripts/fuzz" OFF)

overfly_library(fuzz_targets PUBLIC overfly::base
  PRIVATE overfly::codebook overfly::dxt overfly::jpeg2000 overfly::protocol overfly::server_http
          overfly::tracks)
if(OVERFLY_FUZZ)
  add_executable(overfly-fuzz entry.cpp)
  target_link_libraries(overfly-fuzz PRIVATE overfly::fuzz_targets)
  target_link_options(overfly-fuzz PRIVATE -fsanitize=fuzzer)
  # The SIMD encoders are linked but never run, and would take many minutes to instrument.
  get_target_property(sources overfly_dxt SOURCES)
  list(FILTER sources EXCLUDE REGEX "/(dds|decoder|texture)\\.cpp$")
  set_source_files_properties(${sources} TARGET_DIRECTORY overfly_dxt
                              PROPERTIES COMPILE_OPTIONS "-O0;-fno-sanitize=all")
endif()
overfly_subfolders()
