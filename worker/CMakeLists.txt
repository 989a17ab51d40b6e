mpc_library(worker mpc_wire)
add_subdirectory(server)
