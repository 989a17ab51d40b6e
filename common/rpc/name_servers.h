#pragma once

namespace mpcmatch {

// Makes gRPC ask the next name server after one second of silence rather than five. It changes the
// environment, so call it before the program starts any thread.
void ShortenNameServerWait();

}  // namespace mpcmatch
