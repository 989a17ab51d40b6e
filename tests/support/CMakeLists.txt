# Inputs and the reference stand apart from the simulation, so that the tests of the lower layers
# need not wait for the algorithms to compile.
add_library(mpc_test_inputs STATIC inexact_reference.cc random.cc reference.cc text.cc)
target_link_libraries(mpc_test_inputs PUBLIC mpc_block mpc_pattern)

pkg_check_modules(re2 REQUIRED IMPORTED_TARGET re2)
add_library(mpc_test_oracle STATIC regex_oracle.cc)
target_link_libraries(mpc_test_oracle PUBLIC mpc_test_inputs PkgConfig::re2)

add_library(mpc_test_samples STATIC samples.cc)
target_link_libraries(mpc_test_samples PUBLIC mpc_input mpc_test_inputs GTest::gmock)

add_library(mpc_test_support STATIC simulation.cc)
target_link_libraries(mpc_test_support PUBLIC mpc_wire mpc_test_inputs)
