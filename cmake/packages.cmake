# The Debian packages that `cpack` makes, one of each component in install.cmake.

set(OVERFLY_CONTACT "" CACHE STRING "The packages' \"Name <address>\"; by default git's user")

set(debian ${PROJECT_SOURCE_DIR}/packaging/debian)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT ${OVERFLY_CONTACT})
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PROJECT_CONFIG_FILE ${debian}/contact.cmake)
set(CPACK_PRE_BUILD_SCRIPTS ${debian}/staging.cmake)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# overfly_package(NAME SUMMARY DESCRIPTION [FIELD VALUE]...). DEPENDS adds to what is linked.
macro(overfly_package name summary description)
  string(TOUPPER ${name} id)
  set(CPACK_DEBIAN_${id}_PACKAGE_NAME ${name})
  set(CPACK_DEBIAN_${id}_DESCRIPTION "${summary}\n${description}")
  set(fields ${ARGN})
  while(fields)
    list(POP_FRONT fields field value)
    set(CPACK_DEBIAN_${id}_PACKAGE_${field} ${value})
  endwhile()
endmacro()

overfly_package(overfly "viewer for streamed terrain"
  "Overfly flies over orthophotos and elevation, from a file or from a server.
It shows a whole picture at once, and spends every further byte where it
improves that picture most. It needs OpenGL 4.1."
  DEPENDS "fonts-inter | fonts-dejavu-core, libgl1, proj-data"
  RECOMMENDS "overfly-data (= ${PROJECT_VERSION}), ca-certificates, fonts-droid-fallback"
  SUGGESTS "ffmpeg, overfly-server")

overfly_package(overfly-data "baker of terrain datasets for Overfly"
  "It turns orthophotos and elevation, in any format that GDAL reads, into one
file for the Overfly viewer and server, on one machine or on a Slurm cluster.
The package also holds overfly-dxt, an encoder of DXT1 and DXT5 textures."
  DEPENDS "gdal-data, proj-data"
  SUGGESTS "overfly, slurm-client")

overfly_package(overfly-server "server of terrain datasets for Overfly"
  "It streams a folder of datasets to Overfly viewers, with TLS, access tokens,
bandwidth caps and Prometheus metrics. It needs no graphics."
  SECTION net
  SUGGESTS "haproxy")
file(GLOB CPACK_DEBIAN_OVERFLY-SERVER_PACKAGE_CONTROL_EXTRA ${debian}/overfly-server/*)

# Each description brings its own summary.
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "")
include(CPack)
