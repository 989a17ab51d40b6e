#include "common/rpc/name_servers.h"

#include <ares_version.h>

#include <cstdlib>

#include "common/base/strings.h"

namespace mpcmatch {

void ShortenNameServerWait() {
  // gRPC has no setting for this, but its resolver, c-ares, reads RES_OPTIONS. gRPC looks for
  // time-outs once a second, so the value is just short of that. Later versions of c-ares take it
  // for seconds, and move on sooner by themselves.
  if (ARES_VERSION_MAJOR > 1 || ARES_VERSION_MINOR >= 20) return;
  const char* const given = std::getenv("RES_OPTIONS");
  setenv("RES_OPTIONS", Cat(given == nullptr ? "" : given, " retrans:900").c_str(), 1);
}

}  // namespace mpcmatch
