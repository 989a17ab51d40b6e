mpc_library(rpc mpc_block mpc_load_grpc mpc_pulse_grpc PkgConfig::crypto)
