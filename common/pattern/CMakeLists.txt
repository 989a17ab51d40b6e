mpc_library(pattern mpc_base ${CMAKE_DL_LIBS})
