mpc_library(catalog mpc_coordinator PkgConfig::sqlite PkgConfig::postgres)
