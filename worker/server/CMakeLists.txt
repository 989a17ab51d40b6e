mpc_grpc_library(worker_server mpc_worker mpc_daemon mpc_cluster_grpc)
add_executable(mpc-worker worker_main.cc)
target_link_libraries(mpc-worker PRIVATE mpc_worker_server)
