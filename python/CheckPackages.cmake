# pip cannot install Debian's packages, as the scripts do. So before it builds, this names those
# that are missing, all at once. On other systems, CMake reports the first library that it lacks.

find_program(DPKG_QUERY dpkg-query)
if(NOT DPKG_QUERY)
  return()
endif()

execute_process(
  COMMAND bash -c [[source "$0" && printf '%s;' "${BUILD_PACKAGES[@]}"]]
    ${CMAKE_CURRENT_LIST_DIR}/../scripts/lib/packages.sh
  OUTPUT_VARIABLE needed COMMAND_ERROR_IS_FATAL ANY)
# pip brings the first two if need be, and the others only make the build quicker.
list(REMOVE_ITEM needed cmake ninja-build ccache mold "")

execute_process(COMMAND ${DPKG_QUERY} -W -f [[${db:Status-Status} ${Package}\n]] ${needed}
  OUTPUT_VARIABLE states ERROR_QUIET)
set(missing "")
foreach(package ${needed})
  string(FIND "\n${states}" "\ninstalled ${package}\n" place)
  if(place EQUAL -1)
    string(APPEND missing " ${package}")
  endif()
endforeach()
# A Python that was built from source, or came with conda, has its headers beside it.
if(Python_INCLUDE_DIR AND NOT EXISTS "${Python_INCLUDE_DIR}/Python.h")
  string(APPEND missing " python3-dev")
endif()

if(missing)
  message(FATAL_ERROR "mpcmatch needs system packages that are missing. Install them with:\n"
    "  sudo apt-get install${missing}\n")
endif()
