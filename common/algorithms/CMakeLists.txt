mpc_library(algorithms mpc_mpc mpc_pattern)
