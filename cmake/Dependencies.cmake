# Every dependency is a Debian 12 package; scripts/lib/packages.sh names them.

find_package(PkgConfig REQUIRED)
# pkgconf, whose versions begin with 1, would take 15 s to walk every path from gRPC through Abseil.
# It has seen all their libraries at this depth.
if(PKG_CONFIG_VERSION_STRING VERSION_GREATER_EQUAL 1)
  list(APPEND PKG_CONFIG_EXECUTABLE --maximum-traverse-depth=7)
endif()
find_package(Threads REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(BZip2 REQUIRED)
# Resolving the shared library's symbols would add a tenth to the start of mpcctl.
set(Protobuf_USE_STATIC_LIBS ON)
find_package(Protobuf REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)

pkg_check_modules(grpc REQUIRED IMPORTED_TARGET grpc++)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET fftw3)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(isal REQUIRED IMPORTED_TARGET libisal)
pkg_check_modules(deflate REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(lz4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(lzma REQUIRED IMPORTED_TARGET liblzma)
# Only its headers are needed here; common/text/libarchive.h says why.
pkg_check_modules(archive REQUIRED libarchive)
# Likewise; see common/pattern/unicode.h.
pkg_check_modules(icu REQUIRED icu-uc)
pkg_check_modules(sqlite REQUIRED IMPORTED_TARGET sqlite3)
pkg_check_modules(postgres REQUIRED IMPORTED_TARGET libpq)
pkg_check_modules(crypto REQUIRED IMPORTED_TARGET libcrypto)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-core)
pkg_check_modules(microhttpd REQUIRED IMPORTED_TARGET libmicrohttpd)
find_path(GRPC_PROTO_DIR grpc/reflection/v1alpha/reflection.proto
  PATHS /usr/share/grpc-proto REQUIRED)

# mpc_link_statically(TARGET) takes gRPC, Abseil, FFTW and the C++ library from their archives.
# Loading them as fifty shared libraries takes several times as long as a small search. OpenSSL and
# the decompressors stay shared, and get the system's updates. Call it before linking anything else:
# mold takes each symbol from the first library that has it, and then drops the shared ones.
function(mpc_link_statically target)
  find_library(GRPC_ARCHIVE libgrpc.a)
  if(NOT MOLD OR NOT GRPC_ARCHIVE OR MPC_SANITIZE)
    return()
  endif()
  cmake_path(GET GRPC_ARCHIVE PARENT_PATH folder)
  file(GLOB archives ${folder}/libabsl_*.a)
  foreach(name grpc++ grpc gpr upb address_sorting re2 fftw3)
    list(APPEND archives ${folder}/lib${name}.a)
  endforeach()
  target_link_libraries(${target} PRIVATE ${archives} ssl crypto cares z)
  target_link_options(${target} PRIVATE -static-libstdc++ -static-libgcc LINKER:--gc-sections)
endfunction()
