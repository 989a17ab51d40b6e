# What `cmake --install` and `cpack -G DEB` deliver.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS mpcctl mpc-coordinator mpc-worker COMPONENT programs)
install(DIRECTORY proto/mpcmatch DESTINATION ${CMAKE_INSTALL_DATADIR}/mpcmatch/proto
  COMPONENT programs)
install(DIRECTORY deploy/slurm DESTINATION ${CMAKE_INSTALL_DATADIR}/mpcmatch
  USE_SOURCE_PERMISSIONS COMPONENT programs)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT programs)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT programs)
install(DIRECTORY deploy/systemd/ DESTINATION lib/systemd/system COMPONENT programs)
install(CODE [[
  execute_process(COMMAND $<TARGET_FILE:mpcctl> completion COMMAND_ERROR_IS_FATAL ANY
    OUTPUT_FILE $<TARGET_FILE_DIR:mpcctl>/../mpcctl.bash)
  ]] COMPONENT programs)
install(FILES ${PROJECT_BINARY_DIR}/mpcctl.bash RENAME mpcctl
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT programs)

# The client library, as mpcmatch::client.
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/mpcmatch)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/mpcmatch)
set_target_properties(mpc_client PROPERTIES EXPORT_NAME client)
target_compile_features(mpc_client PUBLIC cxx_std_20)
install(TARGETS mpc_client mpc_api_grpc mpc_api_proto mpc_rpc mpc_block mpc_base
  EXPORT mpcmatch COMPONENT library INCLUDES DESTINATION ${headers})
foreach(header client/client.h client/searcher.h common/base/file.h common/base/status.h
    common/base/strings.h common/block/text_sink.h common/rpc/access.h)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${headers}/${folder} COMPONENT library)
endforeach()
# Programs include this one, so that those above stay free to move.
file(CONFIGURE OUTPUT generated/mpcmatch/client.h CONTENT "#include \"client/client.h\"\n")
install(FILES ${PROJECT_BINARY_DIR}/generated/mpcmatch/client.h
  DESTINATION ${headers}/mpcmatch COMPONENT library)
install(FILES ${PROJECT_BINARY_DIR}/generated/mpcmatch/v1/mpcmatch.pb.h
  DESTINATION ${headers}/mpcmatch/v1 COMPONENT library)
install(EXPORT mpcmatch NAMESPACE mpcmatch:: FILE mpcmatch-targets.cmake DESTINATION ${config}
  COMPONENT library)
write_basic_package_version_file(mpcmatch-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/mpcmatch-config.cmake ${PROJECT_BINARY_DIR}/mpcmatch-config-version.cmake
  DESTINATION ${config} COMPONENT library)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mpcmatch maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL programs)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_NAME mpcmatch)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
