find_package(benchmark CONFIG REQUIRED)
pkg_check_modules(hyperscan REQUIRED IMPORTED_TARGET libhs)

add_executable(kernel_bench kernel_bench.cc contenders.cc plain_read_simd.cc)
set_target_properties(kernel_bench PROPERTIES UNITY_BUILD OFF)
target_link_libraries(kernel_bench PRIVATE mpc_algorithms benchmark::benchmark PkgConfig::hyperscan)
