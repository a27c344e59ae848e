# Instruments the targets that exist by now. docs/contributing.md says what is left out, and why.

set(OVERFLY_SANITIZE "" CACHE STRING "What follows -fsanitize=, such as address,undefined")
if(NOT OVERFLY_SANITIZE)
  return()
endif()

set(flags -O1 -g1 -UNDEBUG -Wno-error -fsanitize=${OVERFLY_SANITIZE} -fno-sanitize-recover=all
          -fno-omit-frame-pointer)
if(OVERFLY_SANITIZE MATCHES "thread")
  list(APPEND flags -Wno-tsan -I${PROJECT_SOURCE_DIR}/tests/sanitizers)
else()
  list(APPEND flags -D_GLIBCXX_ASSERTIONS)
endif()

# Tests and command lines take long to compile and no time to run.
set(program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
set(exempt "$<BOOL:$<TARGET_PROPERTY:OVERFLY_UNINSTRUMENTED>>")
target_compile_options(overfly_options INTERFACE "$<$<NOT:${exempt}>:${flags}>" $<${program}:-O0>)
target_link_options(overfly_options INTERFACE -fsanitize=${OVERFLY_SANITIZE})

# Instruments only the target's sources that are (INCLUDE) or are not (EXCLUDE) called so. The
# others compile just as in a release, so ccache has them.
function(overfly_instrument_partly target mode names)
  set_target_properties(${target} PROPERTIES OVERFLY_UNINSTRUMENTED ON)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources ${mode} REGEX "/(${names})\\.cpp$")
  set_source_files_properties(${sources} TARGET_DIRECTORY ${target}
                              PROPERTIES COMPILE_OPTIONS "${flags}")
endfunction()

overfly_instrument_partly(overfly_dxt EXCLUDE "alpha_encoder|colour_encoder|index_search|optimal")
overfly_instrument_partly(overfly_sample INCLUDE "grid")
