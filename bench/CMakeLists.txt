pkg_check_modules(re2 REQUIRED IMPORTED_TARGET re2)
find_library(HYPERSCAN libhs.a REQUIRED)  # hyperscan.cc says why it is the static one.

add_library(mpc_contenders STATIC hyperscan.cc our_search.cc plain_read_simd.cc)
set_target_properties(mpc_contenders PROPERTIES UNITY_BUILD OFF)
target_link_libraries(mpc_contenders PUBLIC mpc_worker ${HYPERSCAN})

add_executable(kernel_bench kernel_bench.cc)
target_link_libraries(kernel_bench PRIVATE mpc_contenders absl::str_format PkgConfig::re2)

add_executable(baselines baselines.cc)
target_link_libraries(baselines PRIVATE mpc_contenders mpc_client mpc_load_grpc)

add_custom_target(benchmarks DEPENDS programs kernel_bench baselines)
