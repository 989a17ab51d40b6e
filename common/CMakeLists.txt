# In dependency order: a folder uses only those above it.
add_subdirectory(base)

add_subdirectory(man)

add_subdirectory(pattern)

add_subdirectory(block)

add_subdirectory(text)

add_subdirectory(input)

add_subdirectory(advice)

add_subdirectory(kernels)

add_subdirectory(mpc)

add_subdirectory(algorithms)

add_subdirectory(wire)

add_subdirectory(rpc)

add_subdirectory(daemon)
