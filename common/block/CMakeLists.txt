mpc_library(block mpc_base PkgConfig::xxhash PkgConfig::highway)
