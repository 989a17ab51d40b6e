mpc_library(algorithms mpc_kernels mpc_mpc mpc_pattern
  PARTS core convolution piece runs star dictionary automaton inexact skip)
# In a unity build GCC takes every file for a header, and warns of each coroutine's local types.
target_compile_options(mpc_algorithms PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
