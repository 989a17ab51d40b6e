mpc_grpc_library(coordinator_server mpc_coordinator mpc_daemon mpc_api_grpc mpc_cluster_grpc
  PkgConfig::sqlite)
add_executable(mpc-coordinator coordinator_main.cc)
target_link_libraries(mpc-coordinator PRIVATE mpc_coordinator_server)
