# find_package(mpcmatch) gives the target mpcmatch::client, and with `COMPONENTS embedded` also
# mpcmatch::embedded.

include(CMakeFindDependencyMacro)
find_dependency(PkgConfig)
find_dependency(Threads)
find_dependency(absl CONFIG)
find_dependency(Protobuf)
pkg_check_modules(grpc REQUIRED IMPORTED_TARGET grpc++)
pkg_check_modules(crypto REQUIRED IMPORTED_TARGET libcrypto)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

include(${CMAKE_CURRENT_LIST_DIR}/mpcmatch-targets.cmake)

if(embedded IN_LIST mpcmatch_FIND_COMPONENTS)
  find_dependency(BZip2)
  pkg_check_modules(fftw REQUIRED IMPORTED_TARGET fftw3)
  pkg_check_modules(isal REQUIRED IMPORTED_TARGET libisal)
  pkg_check_modules(deflate REQUIRED IMPORTED_TARGET libdeflate)
  pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)
  pkg_check_modules(lz4 REQUIRED IMPORTED_TARGET liblz4)
  pkg_check_modules(lzma REQUIRED IMPORTED_TARGET liblzma)
  include(${CMAKE_CURRENT_LIST_DIR}/mpcmatch-embedded-targets.cmake)
endif()
