cmake_minimum_required(VERSION 3.25)
project(mpcmatch VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Wildcard search in texts too large for one machine")

option(MPC_TESTS "Build the tests" ON)
option(MPC_BENCHMARKS "Build the benchmarks" OFF)
option(MPC_WERROR "Treat warnings as errors" OFF)
set(MPC_SANITIZE "" CACHE STRING "The value for -fsanitize=, such as address,undefined")

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

add_subdirectory(proto)
add_subdirectory(common)
add_subdirectory(client)
add_subdirectory(worker)
add_subdirectory(coordinator)
add_subdirectory(mpcctl)
add_custom_target(programs DEPENDS mpcctl mpc-coordinator mpc-worker)
if(MPC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
