mpc_library(client mpc_block mpc_rpc mpc_api_grpc PkgConfig::xxhash)
