mpc_library(man mpc_base)
