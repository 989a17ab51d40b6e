mpc_library(rpc mpc_block mpc_load_grpc PkgConfig::crypto)
