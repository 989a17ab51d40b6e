mpc_library(rpc mpc_base PkgConfig::grpc)
