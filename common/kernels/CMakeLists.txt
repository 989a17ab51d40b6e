mpc_library(kernels mpc_block mpc_pattern PkgConfig::fftw PkgConfig::highway
  PARTS dictionary fourier scan runs star)
