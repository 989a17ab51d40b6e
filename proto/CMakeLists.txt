find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})

# mpc_proto(NAME ROOT STEM) builds ROOT/STEM.proto as two libraries: mpc_NAME_proto with the
# messages, and mpc_NAME_grpc with the service, which few files need.
function(mpc_proto name root stem)
  set(out ${generated}/${stem})
  add_custom_command(
    OUTPUT ${out}.pb.cc ${out}.pb.h ${out}.grpc.pb.cc ${out}.grpc.pb.h
    COMMAND protobuf::protoc -I ${root} --cpp_out=${generated}
      --grpc_out=${generated} --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN} ${stem}.proto
    DEPENDS ${root}/${stem}.proto)
  set(generated_sources ${generated_sources} ${out}.pb.cc PARENT_SCOPE)
  add_library(mpc_${name}_proto STATIC ${out}.pb.cc)
  target_include_directories(mpc_${name}_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
  target_link_libraries(mpc_${name}_proto PUBLIC protobuf::libprotobuf)
  add_library(mpc_${name}_grpc STATIC ${out}.grpc.pb.cc)
  target_link_libraries(mpc_${name}_grpc PUBLIC mpc_${name}_proto PkgConfig::grpc)
  # Stubs and skeletons only forward calls.
  target_compile_options(mpc_${name}_grpc PRIVATE -O1)
  set_target_properties(mpc_${name}_proto mpc_${name}_grpc PROPERTIES UNITY_BUILD OFF)
endfunction()

mpc_proto(api ${CMAKE_CURRENT_SOURCE_DIR} mpcmatch/v1/mpcmatch)
mpc_proto(cluster ${CMAKE_CURRENT_SOURCE_DIR} mpcmatch/cluster/cluster)
mpc_proto(load ${CMAKE_CURRENT_SOURCE_DIR} mpcmatch/load/load)
target_link_libraries(mpc_load_proto PUBLIC mpc_api_proto)
mpc_proto(pulse ${CMAKE_CURRENT_SOURCE_DIR} mpcmatch/pulse/pulse)
mpc_proto(health ${GRPC_PROTO_DIR} grpc/health/v1/health)
mpc_proto(reflection ${GRPC_PROTO_DIR} grpc/reflection/v1alpha/reflection)
add_custom_target(protos DEPENDS ${generated_sources})
