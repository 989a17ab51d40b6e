mpc_library(input mpc_text mpc_api_proto ${CMAKE_DL_LIBS})
