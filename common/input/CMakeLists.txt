mpc_library(input mpc_text mpc_api_proto)
