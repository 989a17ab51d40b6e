#include "common/base/status.h"

#include <system_error>

namespace mpcmatch {

absl::Status ErrnoError(int error, std::string_view what) {
  return {absl::ErrnoToStatusCode(error), Cat(what, ": ", std::generic_category().message(error))};
}

absl::Status Annotate(const absl::Status& status, std::string_view context) {
  if (status.ok()) return status;
  return {status.code(), Cat(context, ": ", status.message())};
}

}  // namespace mpcmatch
