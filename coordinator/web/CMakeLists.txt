mpc_grpc_library(web mpc_daemon mpc_api_proto)

# The files of the page are compiled in as they are.
file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/page_files.cc)
add_custom_command(OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page}" -DOUTPUT=${embedded}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake ${page} VERBATIM)
target_sources(mpc_web PRIVATE ${embedded})
# A change to the page then compiles nothing that includes gRPC.
set_source_files_properties(${embedded} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The linter builds only this target before it reads the sources.
add_custom_target(page_files DEPENDS ${embedded})
add_dependencies(mpc_web page_files)
add_dependencies(protos page_files)
