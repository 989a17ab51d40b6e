#include "worker/router.h"

#include <utility>

#include "common/wire/placement.h"

namespace mpcmatch {

absl::Status Router::Send(HostId peer, uint32_t round, std::vector<Message> messages) {
  if (peer != order_.unknown_host()) return peers_.Send(peer, round, std::move(messages));
  std::map<HostId, std::vector<Message>> by_host;
  for (Message& message : messages) {
    MPC_ASSIGN_OR_RETURN(const HostId host, HostOf(message.to));
    by_host[host].push_back(std::move(message));
  }
  for (auto& [host, batch] : by_host) {
    MPC_RETURN_IF_ERROR(peers_.Send(host, round, std::move(batch)));
  }
  return absl::OkStatus();
}

absl::StatusOr<HostId> Router::HostOf(MachineId machine) {
  const uint32_t number = machine / kMachinesPerPage;
  const size_t place = machine % kMachinesPerPage;
  const absl::MutexLock lock(&mutex_);
  std::vector<HostId>& page = pages_[number];
  if (page.empty()) {
    const HostId keeper = KeeperOfPage(number, order_.setup.hosts_size());
    MPC_ASSIGN_OR_RETURN(page, peers_.FetchPage(keeper, number));
  }
  if (place >= page.size() || page[place] >= order_.unknown_host() ||
      page[place] == order_.setup.self()) {
    return absl::InvalidArgumentError(Cat("the job has no sound host for machine ", machine));
  }
  return page[place];
}

}  // namespace mpcmatch
