mpc_library(kernels mpc_block mpc_pattern PkgConfig::fftw PkgConfig::highway
  PARTS fourier scan runs star)
