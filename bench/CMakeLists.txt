find_package(benchmark CONFIG REQUIRED)
pkg_check_modules(hyperscan REQUIRED IMPORTED_TARGET libhs)

add_library(mpc_contenders STATIC contenders.cc plain_read_simd.cc)
set_target_properties(mpc_contenders PROPERTIES UNITY_BUILD OFF)
target_link_libraries(mpc_contenders PUBLIC mpc_worker PkgConfig::hyperscan)

add_executable(kernel_bench kernel_bench.cc)
target_link_libraries(kernel_bench PRIVATE mpc_contenders benchmark::benchmark)

add_executable(dictionary_bench dictionary_bench.cc)
target_link_libraries(dictionary_bench PRIVATE mpc_kernels absl::str_format PkgConfig::hyperscan)

pkg_check_modules(re2 REQUIRED IMPORTED_TARGET re2)
add_executable(expression_bench expression_bench.cc)
target_link_libraries(expression_bench PRIVATE mpc_contenders PkgConfig::re2)

add_executable(baselines baselines.cc)
target_link_libraries(baselines PRIVATE mpc_contenders mpc_client mpc_load_grpc)

add_executable(empty_grpc_program empty_grpc_program.cc)
target_link_libraries(empty_grpc_program PRIVATE PkgConfig::grpc)

add_custom_target(benchmarks
  DEPENDS programs kernel_bench dictionary_bench expression_bench baselines empty_grpc_program)
