#include "common/base/random_id.h"

#include <unistd.h>

#include <cstdlib>

namespace mpcmatch {

uint64_t RandomId() {
  uint64_t id = 0;
  while (id == 0) {
    if (getentropy(&id, sizeof id) != 0) std::abort();
  }
  return id;
}

}  // namespace mpcmatch
