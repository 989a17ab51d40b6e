mpc_library(kernels mpc_block mpc_pattern PkgConfig::fftw PkgConfig::highway
  PARTS automaton dictionary fourier inexact packed scan runs star)
