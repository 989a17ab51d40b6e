find_package(GTest CONFIG REQUIRED)
pkg_check_modules(edlib REQUIRED IMPORTED_TARGET edlib-1)

add_subdirectory(support)

# The folders mirror those of the source.
mpc_test(common/base mpc_base)
mpc_test(common/pattern mpc_test_inputs)
mpc_test(common/block mpc_test_inputs)
mpc_test(common/text mpc_test_samples)
mpc_test(common/input mpc_test_samples)
mpc_test(common/advice mpc_advice)
mpc_test(common/kernels mpc_kernels mpc_test_inputs)
mpc_test(common/kernels/automaton mpc_kernels mpc_test_oracle)
mpc_test(common/kernels/dictionary mpc_kernels mpc_test_inputs)
mpc_test(common/kernels/fourier mpc_kernels mpc_test_inputs)
mpc_test(common/kernels/inexact mpc_kernels mpc_test_inputs)
mpc_test(common/kernels/packed mpc_kernels mpc_test_inputs)
mpc_test(common/kernels/runs mpc_kernels mpc_test_inputs)
mpc_test(common/kernels/scan mpc_kernels mpc_test_inputs)
mpc_test(common/kernels/star mpc_kernels mpc_test_inputs)
mpc_test(common/mpc mpc_test_support)
mpc_test(common/algorithms mpc_test_support)
mpc_test(common/algorithms/core mpc_test_support)
mpc_test(common/algorithms/convolution mpc_test_support)
mpc_test(common/algorithms/piece mpc_test_support)
mpc_test(common/algorithms/runs mpc_test_support)
mpc_test(common/algorithms/star mpc_test_support)
mpc_test(common/algorithms/dictionary mpc_test_support)
mpc_test(common/algorithms/automaton mpc_test_support mpc_test_oracle)
mpc_test(common/algorithms/inexact mpc_test_support PkgConfig::edlib)
mpc_test(common/wire mpc_test_support)
mpc_test(client mpc_client mpc_test_inputs)
mpc_test(worker mpc_worker mpc_test_inputs)
mpc_test(mpcctl mpc_cli mpc_test_inputs)

# Through the coordinator and its workers.
mpc_test(coordinator mpc_client mpc_embedded mpc_test_support)
target_compile_definitions(coordinator_test PRIVATE MPC_BIN="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_library(mpc_tsan_mutex OBJECT EXCLUDE_FROM_ALL tsan/mutex.cc)
if(MPC_SANITIZE STREQUAL "thread")
  foreach(folder common_base common_mpc coordinator)
    target_link_libraries(${folder}_test PRIVATE mpc_tsan_mutex)
  endforeach()
endif()

# Its fibers and its locks are ones that the sanitizers cannot follow.
if(NOT MPC_SANITIZE)
  add_subdirectory(simulation)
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

# Of the Python package, as pip installs it. A Python without a sanitizer cannot load one.
if(NOT MPC_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  add_test(NAME python COMMAND ${PROJECT_SOURCE_DIR}/scripts/python
    -B -m pytest --quiet --tb=short ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python PROPERTIES
    ENVIRONMENT MPC_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 1800)
endif()

# They link only with MPC_FUZZERS, but the linter sees them in any case.
add_subdirectory(fuzz EXCLUDE_FROM_ALL)
