mpc_library(pattern mpc_base)
