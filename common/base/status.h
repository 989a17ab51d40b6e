#pragma once

#include <string>
#include <string_view>
#include <utility>

#include <absl/status/status.h>
#include <absl/status/statusor.h>

#include "common/base/strings.h"

#define MPC_RETURN_IF_ERROR(expression)                             \
  do {                                                              \
    if (absl::Status mpc_status = (expression); !mpc_status.ok()) { \
      return mpc_status;                                            \
    }                                                               \
  } while (false)

#define MPC_JOIN_EXPANDED(a, b) a##b
#define MPC_JOIN(a, b) MPC_JOIN_EXPANDED(a, b)

// MPC_ASSIGN_OR_RETURN(const int size, Measure()) unwraps a StatusOr or returns its error.
#define MPC_ASSIGN_OR_RETURN(target, ...)                                                   \
  auto MPC_JOIN(mpc_result, __LINE__) = (__VA_ARGS__);                                      \
  if (!MPC_JOIN(mpc_result, __LINE__).ok()) return MPC_JOIN(mpc_result, __LINE__).status(); \
  target = *std::move(MPC_JOIN(mpc_result, __LINE__))  // NOLINT(bugprone-macro-parentheses)

namespace mpcmatch {

// Returns "`what`: the system's text for `error`", under the nearest canonical code.
absl::Status ErrnoError(int error, std::string_view what);

// Puts "`context`: " before the message of an error. An OK status stays OK.
absl::Status Annotate(const absl::Status& status, std::string_view context);

}  // namespace mpcmatch
