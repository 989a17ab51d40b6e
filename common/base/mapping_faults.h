// Keeps a process alive when a page of a mapped file cannot be read, because the file has shrunk or
// the disk has failed. The kernel reports that with SIGBUS, in the middle of whatever was reading.
// The handler here puts zeros in the place of the whole mapping, so that the reader runs to its
// end, and notes that its result is worthless. Any other SIGBUS has the effect that it had before.
#pragma once

#include <atomic>
#include <string_view>

namespace mpcmatch {

// `mapped` is a whole read-only mapping. `faulted` is set before the first zero can be read, and
// must live until the mapping is unguarded, which must happen before it is unmapped.
void GuardMapping(std::string_view mapped, std::atomic<bool>& faulted);
void UnguardMapping(std::string_view mapped);

}  // namespace mpcmatch
