mpc_library(advice mpc_text mpc_api_proto)
