# ccache and mold, where they are installed.

include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=mold OVERFLY_MOLD)
if(OVERFLY_MOLD AND NOT CMAKE_EXE_LINKER_FLAGS MATCHES "-fuse-ld=")
  add_link_options(-fuse-ld=mold)
endif()
add_link_options(LINKER:-z,relro,-z,now)

find_program(OVERFLY_CCACHE ccache DOC "OFF builds without it")
if(OVERFLY_CCACHE AND "${CMAKE_CXX_COMPILER_LAUNCHER}" MATCHES "^(ccache)?$")
  execute_process(COMMAND ${OVERFLY_CCACHE} --get-config cache_dir
                  OUTPUT_VARIABLE OVERFLY_CCACHE_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
  execute_process(COMMAND sh -c [[mkdir -p "$0" && test -w "$0"]] "${OVERFLY_CCACHE_DIR}"
                  RESULT_VARIABLE unwritable ERROR_QUIET)
  if(unwritable)
    set(OVERFLY_CCACHE_DIR ${PROJECT_BINARY_DIR}/ccache)
  endif()
  # With a base folder, every checkout shares the cache. Depend mode spares a miss the preprocessor.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_DIR=${OVERFLY_CCACHE_DIR}
      CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_DEPEND=1 ${OVERFLY_CCACHE})
endif()
