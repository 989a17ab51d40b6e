mpc_grpc_library(daemon mpc_rpc mpc_reflection_grpc spdlog::spdlog CLI11::CLI11
  PkgConfig::prometheus ${CIVETWEB})
