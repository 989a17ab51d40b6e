mpc_library(mpc mpc_block)
