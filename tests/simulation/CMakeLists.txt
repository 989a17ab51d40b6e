# The daemons and the client are compiled a second time, against grpc.h in place of gRPC.

set(headers ${CMAKE_CURRENT_BINARY_DIR}/include)
foreach(header channel client_context server_context security/credentials)
  file(CONFIGURE OUTPUT ${headers}/grpcpp/${header}.h
    CONTENT "#include \"tests/simulation/grpc.h\"\n")
endforeach()
foreach(stem mpcmatch/v1/mpcmatch mpcmatch/cluster/cluster mpcmatch/load/load)
  set(out ${headers}/${stem}.grpc.pb.h)
  add_custom_command(OUTPUT ${out}
    COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/make_stubs.py
      ${PROJECT_SOURCE_DIR}/proto ${stem} ${out}
    DEPENDS make_stubs.py ${PROJECT_SOURCE_DIR}/proto/${stem}.proto)
  list(APPEND stubs ${out})
endforeach()
add_custom_target(simulated_stubs DEPENDS ${stubs})
add_dependencies(protos simulated_stubs)

add_library(simulated_grpc INTERFACE)
add_dependencies(simulated_grpc simulated_stubs)
target_include_directories(simulated_grpc SYSTEM INTERFACE ${headers})
target_link_libraries(simulated_grpc INTERFACE mpc_catalog mpc_worker mpc_load_proto
  mpc_test_inputs PkgConfig::crypto PkgConfig::xxhash)
target_compile_options(simulated_grpc INTERFACE -O1)

# simulated_part(NAME GLOB...) compiles the real sources that fit, but not what listens on a socket.
# The linter has seen them where they belong.
function(simulated_part name)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  list(FILTER sources EXCLUDE REGEX "(_main|_daemon|metrics|fence)\\.cc$")
  add_library(simulated_${name} STATIC ${sources})
  target_link_libraries(simulated_${name} PUBLIC simulated_grpc)
  set_target_properties(simulated_${name} PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 EXPORT_COMPILE_COMMANDS OFF)
endfunction()
simulated_part(coordinator coordinator/server/*.cc)
simulated_part(worker worker/server/*.cc)
simulated_part(client client/*.cc common/daemon/gate.cc common/daemon/data_dir.cc
  common/rpc/access_list.cc common/rpc/address.cc common/rpc/coordinator_list.cc
  common/rpc/grpc_upload.cc common/rpc/outgoing_call.cc common/rpc/secrets.cc)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(simulation OBJECT ${sources})
target_link_libraries(simulation PUBLIC simulated_coordinator simulated_worker simulated_client)

function(simulation_program name fence)
  add_executable(${name} ${fence})
  target_link_libraries(${name} PRIVATE simulation)
  set_target_properties(${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests EXPORT_COMPILE_COMMANDS OFF)
endfunction()
set(fence ${PROJECT_SOURCE_DIR}/worker/server/fence.cc)
simulation_program(cluster_simulation ${fence})

# The same with workers that obey any epoch, to show that the simulation can fail.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${fence})
file(READ ${fence} source)
string(REPLACE "if (order.epoch < epoch_) return Superseded();"
  "if (order.epoch < epoch_) return absl::OkStatus();" unfenced "${source}")
if(unfenced STREQUAL source)
  message(FATAL_ERROR "The check of the epoch is no longer in ${fence} as it is spelt here.")
endif()
file(GENERATE OUTPUT unfenced.cc CONTENT "${unfenced}")
simulation_program(cluster_simulation_unfenced ${CMAKE_CURRENT_BINARY_DIR}/unfenced.cc)

add_test(NAME simulation COMMAND /usr/bin/python3 -B -m pytest --quiet --tb=short
  ${CMAKE_CURRENT_SOURCE_DIR}/test_simulation.py)
set_tests_properties(simulation PROPERTIES
  ENVIRONMENT MPC_SIMULATION=$<TARGET_FILE:cluster_simulation> TIMEOUT 900)
