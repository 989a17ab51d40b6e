mpc_library(coordinator mpc_wire mpc_text mpc_api_proto)
add_subdirectory(server)
