mpc_grpc_library(daemon mpc_rpc mpc_reflection_grpc mpc_health_proto spdlog::spdlog CLI11::CLI11
  PkgConfig::prometheus PkgConfig::microhttpd)
target_link_libraries(mpc_daemon PRIVATE mpc_man)
