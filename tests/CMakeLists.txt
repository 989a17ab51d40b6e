find_package(GTest CONFIG REQUIRED)

add_subdirectory(support)

# The folders mirror those of the source.
mpc_test(cover mpc_test_support)
mpc_test(kernels mpc_test_support)
mpc_test(long_patterns mpc_test_support)
mpc_test(mpc mpc_test_support)
mpc_test(text mpc_test_support mpc_text)
mpc_test(mpcctl mpc_cli mpc_test_support)
mpc_test(pattern mpc_test_support)
mpc_test(runs mpc_test_support)
