#include "common/mpc/machine.h"

namespace mpcmatch {

std::suspend_always Machine::FailOnMalformedMessage(std::string_view check) {
  return Fail(absl::InternalError(Cat("machine ", index_, " got a malformed message in round \"",
                                      round_name_, "\": expected ", check)));
}

}  // namespace mpcmatch
