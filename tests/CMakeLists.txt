find_package(GTest CONFIG REQUIRED)

add_subdirectory(support)

# The folders mirror those of the source.
mpc_test(base mpc_base)
mpc_test(block mpc_test_support)
mpc_test(cover mpc_test_support)
mpc_test(kernels mpc_test_support)
mpc_test(long_patterns mpc_test_support)
mpc_test(mpc mpc_test_support)
mpc_test(star mpc_test_support)
mpc_test(text mpc_test_support mpc_text)
mpc_test(mpcctl mpc_cli mpc_test_support)
mpc_test(pattern mpc_test_support)
mpc_test(runs mpc_test_support)

# Through the coordinator and its workers.
mpc_test(search mpc_cli mpc_test_support)
target_compile_definitions(search_test PRIVATE MPC_BIN="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_library(mpc_tsan_mutex OBJECT EXCLUDE_FROM_ALL tsan/mutex.cc)
if(MPC_SANITIZE STREQUAL "thread")
  foreach(folder base mpc search)
    target_link_libraries(${folder}_test PRIVATE mpc_tsan_mutex)
  endforeach()
endif()

# Of the real programs. Debian's own Python is the one that has Debian's modules.
file(GLOB system_tests CONFIGURE_DEPENDS system/test_*.py)
foreach(file ${system_tests})
  cmake_path(GET file STEM name)
  string(REGEX REPLACE "^test_" "system/" name ${name})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m pytest --quiet --tb=short ${file})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT MPC_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 900)
endforeach()

# They link only with MPC_FUZZERS, but the linter sees them in any case.
add_subdirectory(fuzz EXCLUDE_FROM_ALL)
