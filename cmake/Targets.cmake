# One folder is one target.

# mpc_library(NAME DEPENDENCY... [PARTS FOLDER...]) builds the sources of this folder and of its
# parts, except *_main.cc, as mpc_NAME.
function(mpc_library name)
  cmake_parse_arguments(arg "" "" PARTS ${ARGN})
  list(TRANSFORM arg_PARTS APPEND /*.cc)
  file(GLOB sources CONFIGURE_DEPENDS *.cc ${arg_PARTS})
  list(FILTER sources EXCLUDE REGEX "_main\\.cc$")
  add_library(mpc_${name} STATIC ${sources})
  target_include_directories(mpc_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_link_libraries(mpc_${name} PUBLIC ${arg_UNPARSED_ARGUMENTS})
  # Highway compiles a *_simd.cc file once for each instruction set by including it in itself.
  list(FILTER sources INCLUDE REGEX "_simd\\.cc$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  if(MPC_WERROR AND CMAKE_SYSTEM_PROCESSOR STREQUAL "aarch64")
    # Only the assembler notices SVE code whose result is undefined; qemu runs it as it was meant.
    set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -Wa,--fatal-warnings)
  endif()
endfunction()

# mpc_grpc_library is for folders whose files all include gRPC. Its headers take longer to compile
# than the folder's own code, so even a build for development reads them only once.
function(mpc_grpc_library name)
  mpc_library(${name} ${ARGN})
  set_target_properties(mpc_${name} PROPERTIES UNITY_BUILD ON)
endfunction()

# mpc_test(FOLDER DEPENDENCY...) builds the tests in FOLDER as one program. For common/base, the
# program is common_base_test, and ctest calls it common/base.
function(mpc_test folder)
  string(REPLACE / _ program ${folder}_test)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${program} ${sources})
  target_link_libraries(${program} PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  # Test bodies take longer to optimise than to run.
  target_compile_options(${program} PRIVATE -O0 $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  set_target_properties(${program} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME ${folder} COMMAND ${program} --gtest_brief=1)
  # The exhaustive tests take dozens of times as long under a sanitizer.
  if(MPC_SANITIZE)
    set_tests_properties(${folder} PROPERTIES TIMEOUT 3600)
  else()
    set_tests_properties(${folder} PROPERTIES TIMEOUT 900)
  endif()
endfunction()
