mpc_library(coordinator mpc_wire mpc_advice)
add_subdirectory(catalog)
add_subdirectory(web)
add_subdirectory(server)
