# Language level, warnings, sanitizers and the tools that shorten a build.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# The Python module is a shared object, and is linked from the same libraries as the programs. The
# second flag keeps the inlining that -fPIC alone would forbid.
add_compile_options(-fPIC -fno-semantic-interposition)

# Whoever builds the tests will edit, and wants warnings and small units to compile again. Anyone
# else wants the first build to be over, so a unity build then takes a whole folder as one unit.
if(MPC_TESTS OR MPC_WERROR)
  set(files_per_unit 12)
  add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 reports these inside std::string and std::optional (GCC bugs 105329 and 80635).
    add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
  endif()
else()
  set(files_per_unit 0)
  set(ccache_mode CCACHE_DEPEND=1)  # This runs no preprocessor before the compiler.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC collects its garbage only once it holds 512 MiB.
    add_compile_options(-w --param=ggc-min-heapsize=524288)
  endif()
endif()
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE ${files_per_unit})
endif()
if(MPC_WERROR)
  add_compile_options(-Werror)
endif()

if(MPC_SANITIZE)
  add_compile_options(-fsanitize=${MPC_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=${MPC_SANITIZE})
endif()

if(MPC_FUZZERS)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_program(CCACHE ccache)
if(CCACHE)
  # With a base directory, a second checkout finds the first one's objects.
  set(CMAKE_CXX_COMPILER_LAUNCHER
    ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${ccache_mode} ${CCACHE})
endif()
find_program(MOLD mold)
if(MOLD)
  add_link_options(-fuse-ld=mold)
endif()
add_link_options(LINKER:--as-needed)
