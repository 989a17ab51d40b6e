mpc_library(base absl::status absl::statusor absl::strings absl::synchronization absl::time
  absl::flat_hash_map absl::flat_hash_set absl::cleanup Threads::Threads)
target_compile_definitions(mpc_base PRIVATE MPC_VERSION="${PROJECT_VERSION}")
