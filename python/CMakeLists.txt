# The extension module of the Python package. pyproject.toml says how pip builds it.

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS native/*.cc)
Python_add_library(_native MODULE WITH_SOABI ${sources})
set_target_properties(_native PROPERTIES CXX_VISIBILITY_PRESET hidden)
# pybind11's headers take long to compile, and only this file needs them.
set_source_files_properties(native/module.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Debian's archive of protobuf is not position-independent. The shared library comes first, so that
# the linker takes nothing from the archive that the other libraries name.
find_library(SHARED_PROTOBUF libprotobuf.so REQUIRED)
target_link_libraries(_native PRIVATE ${SHARED_PROTOBUF} mpc_cli pybind11::headers)
target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL LINKER:--gc-sections)

set(library_list ${CMAKE_CURRENT_BINARY_DIR}/_libraries.json)
add_custom_command(TARGET _native POST_BUILD BYPRODUCTS ${library_list}
  COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/list_libraries.py
    $<TARGET_FILE:_native> ${library_list})

install(TARGETS _native DESTINATION mpcmatch COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${library_list} DESTINATION mpcmatch COMPONENT python EXCLUDE_FROM_ALL)
