mpc_library(text mpc_block mpc_pattern PkgConfig::highway PkgConfig::isal PkgConfig::deflate
  PkgConfig::zstd PkgConfig::lzma PkgConfig::lz4 BZip2::BZip2 ${CMAKE_DL_LIBS})
