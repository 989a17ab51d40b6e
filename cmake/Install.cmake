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
install(DIRECTORY examples/data DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples COMPONENT programs)
configure_file(cmake/InstallHelp.cmake.in InstallHelp.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/InstallHelp.cmake COMPONENT programs)

# The client library, as mpcmatch::client.
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/mpcmatch)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/mpcmatch)
set_target_properties(mpc_client PROPERTIES EXPORT_NAME client)
target_compile_features(mpc_client PUBLIC cxx_std_20)
install(TARGETS mpc_client mpc_api_grpc mpc_api_proto mpc_load_grpc mpc_load_proto mpc_rpc
  mpc_pulse_grpc mpc_pulse_proto mpc_block mpc_base
  EXPORT mpcmatch COMPONENT library INCLUDES DESTINATION ${headers})
foreach(header client/client.h common/api/searcher.h common/api/stream_sink.h
    common/base/cancellation.h common/base/file.h common/base/status.h common/base/strings.h
    common/block/text_sink.h common/rpc/access.h)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${headers}/${folder} COMPONENT library)
endforeach()
# Programs include these, so that the others stay free to move.
foreach(name client embedded)
  file(CONFIGURE OUTPUT generated/mpcmatch/${name}.h CONTENT "#include \"${name}/${name}.h\"\n")
  install(FILES ${PROJECT_BINARY_DIR}/generated/mpcmatch/${name}.h
    DESTINATION ${headers}/mpcmatch COMPONENT library)
endforeach()
install(FILES ${PROJECT_BINARY_DIR}/generated/mpcmatch/v1/mpcmatch.pb.h
  DESTINATION ${headers}/mpcmatch/v1 COMPONENT library)
install(EXPORT mpcmatch NAMESPACE mpcmatch:: FILE mpcmatch-targets.cmake DESTINATION ${config}
  COMPONENT library)

# The embedded cluster, as mpcmatch::embedded. It is exported apart from the client, whose users
# then need none of its further dependencies.
set_target_properties(mpc_embedded PROPERTIES EXPORT_NAME embedded)
target_compile_features(mpc_embedded PUBLIC cxx_std_20)
install(TARGETS mpc_embedded mpc_coordinator mpc_worker mpc_wire mpc_cluster_proto mpc_algorithms
  mpc_kernels mpc_mpc mpc_advice mpc_text mpc_pattern
  EXPORT mpcmatch-embedded COMPONENT library INCLUDES DESTINATION ${headers})
install(FILES embedded/embedded.h DESTINATION ${headers}/embedded COMPONENT library)
install(EXPORT mpcmatch-embedded NAMESPACE mpcmatch:: FILE mpcmatch-embedded-targets.cmake
  DESTINATION ${config} COMPONENT library)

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
# These are loaded on demand.
string(REGEX MATCH "^[0-9]+" icu_major ${icu_VERSION})
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libarchive13, libicu${icu_major}")
include(CPack)
