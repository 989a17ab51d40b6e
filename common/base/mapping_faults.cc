#include "common/base/mapping_faults.h"

#include <sys/mman.h>

#include <cerrno>
#include <csignal>
#include <functional>
#include <map>
#include <mutex>
#include <tuple>

namespace mpcmatch {
namespace {

struct GuardedMappings {
  struct Entry {
    size_t size;
    std::atomic<bool>* faulted;
  };

  // The handler may take this: it runs on a thread that was reading a mapping, which no thread does
  // while it holds the lock.
  std::mutex mutex;
  std::map<const char*, Entry, std::greater<>> by_start;
  struct sigaction earlier_action {};
};

std::atomic<bool> every_mapping_guarded = false;
std::atomic<uint64_t> mapping_faults = 0;

GuardedMappings& Guarded() {
  static auto& guarded = *new GuardedMappings;
  return guarded;
}

bool ReplaceWithZeros(const char* address) {
  const std::lock_guard lock(Guarded().mutex);
  const auto found = Guarded().by_start.lower_bound(address);
  if (found == Guarded().by_start.end()) return false;
  const auto& [start, entry] = *found;
  if (address >= start + entry.size) return false;
  *entry.faulted = true;
  ++mapping_faults;
  return mmap(const_cast<char*>(start), entry.size, PROT_READ,
              MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED;
}

void OnBusError(int number, siginfo_t* info, void* /*context*/) {
  const int error = errno;
  const bool of_a_read = info->si_code == BUS_ADRERR || info->si_code == BUS_MCEERR_AR;
  if (!of_a_read || !ReplaceWithZeros(static_cast<const char*>(info->si_addr))) {
    sigaction(number, &Guarded().earlier_action, nullptr);
    std::ignore = std::raise(number);
  }
  errno = error;
}

}  // namespace

void GuardMapping(std::string_view mapped, std::atomic<bool>& faulted) {
  static std::once_flag installed;
  std::call_once(installed, [] {
    struct sigaction action {};
    action.sa_sigaction = OnBusError;
    action.sa_flags = SA_SIGINFO;
    sigaction(SIGBUS, &action, &Guarded().earlier_action);
  });
  const std::lock_guard lock(Guarded().mutex);
  Guarded().by_start[mapped.data()] = {mapped.size(), &faulted};
}

void UnguardMapping(std::string_view mapped) {
  const std::lock_guard lock(Guarded().mutex);
  Guarded().by_start.erase(mapped.data());
}

void GuardEveryMapping() { every_mapping_guarded = true; }

bool IsEveryMappingGuarded() { return every_mapping_guarded; }

uint64_t MappingFaults() { return mapping_faults; }

}  // namespace mpcmatch
