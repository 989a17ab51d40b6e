mpc_library(algorithms mpc_kernels mpc_mpc mpc_pattern)
