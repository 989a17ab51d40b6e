mpc_library(text mpc_block mpc_pattern PkgConfig::highway PkgConfig::isal PkgConfig::deflate
  PkgConfig::zstd PkgConfig::lzma BZip2::BZip2)
