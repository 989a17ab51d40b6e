// Keeps a process alive when a page of a mapped file cannot be read, because the file has shrunk or
// the disk has failed. The kernel reports that with SIGBUS, in the middle of whatever was reading.
// The handler here puts zeros in the place of the whole mapping, so that the reader runs to its
// end, and notes that its result is worthless. Any other SIGBUS has the effect that it had before.
#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>

namespace mpcmatch {

// `mapped` is a whole read-only mapping. `faulted` is set before the first zero can be read, and
// must live until the mapping is unguarded, which must happen before it is unmapped.
void GuardMapping(std::string_view mapped, std::atomic<bool>& faulted);
void UnguardMapping(std::string_view mapped);

// Guards each Mapping that is made from now on. It is for a process that cannot ask every one of
// them whether it has faulted, and that trusts no result across a change in MappingFaults.
void GuardEveryMapping();
bool IsEveryMappingGuarded();
// The guarded mappings that have turned to zeros so far. It rises before the first can be read.
uint64_t MappingFaults();

}  // namespace mpcmatch
