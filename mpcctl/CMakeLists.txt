mpc_library(cli mpc_input mpc_client mpc_embedded mpc_man PARTS arguments commands output)

add_executable(mpcctl mpcctl_main.cc startup/simd_dispatch.cc)
mpc_link_statically(mpcctl)
target_link_libraries(mpcctl PRIVATE mpc_cli)
