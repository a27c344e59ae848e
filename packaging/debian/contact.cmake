# Read by cpack: the packages name whoever makes them.

if(NOT CPACK_PACKAGE_CONTACT)
  foreach(field name email)
    execute_process(COMMAND git config user.${field} WORKING_DIRECTORY ${CMAKE_CURRENT_LIST_DIR}
                    OUTPUT_VARIABLE ${field} OUTPUT_STRIP_TRAILING_WHITESPACE)
  endforeach()
  if(NOT name OR NOT email)
    message(FATAL_ERROR "A Debian package needs a contact. Set git's user.name and user.email, or "
                        "configure with -DOVERFLY_CONTACT=\"Name <address>\".")
  endif()
  set(CPACK_PACKAGE_CONTACT "${name} <${email}>")
endif()
