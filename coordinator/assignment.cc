#include "coordinator/assignment.h"

#include <optional>
#include <tuple>

#include <absl/container/flat_hash_map.h>

namespace mpcmatch {

absl::StatusOr<Assignment> Assign(std::span<StoredText* const> texts, const Members& up,
                                  const Suspicion& suspicion) {
  struct Candidate {
    WorkerId id;
    uint32_t suspicion = 0;
    uint64_t machines = 0;
    std::optional<HostId> host;

    // Suspects stand in a strict order, so that of two that cannot reach each other one is spared.
    auto Rank() const { return std::tuple(suspicion, suspicion > 0 ? id : 0, machines); }
  };
  absl::flat_hash_map<WorkerId, Candidate> candidates;
  for (const auto& [id, member] : up) {
    const auto suspect = suspicion.find(id);
    candidates[id] = {id, suspect == suspicion.end() ? 0 : suspect->second};
  }

  Assignment assignment;
  for (const StoredText* text : texts) {
    for (MachineId block = 0; block < text->facts.layout.machines(); ++block) {
      Candidate* best = nullptr;
      for (const WorkerId holder : text->holdings.Of(block)) {
        const auto candidate = candidates.find(holder);
        if (candidate == candidates.end()) continue;
        if (best == nullptr || candidate->second.Rank() < best->Rank()) best = &candidate->second;
      }
      if (best == nullptr) return BlockOutOfReach(*text, block);
      if (!best->host) {
        best->host = assignment.hosts.size();
        assignment.hosts.push_back({best->id, up.at(best->id)});
      }
      ++best->machines;
      assignment.placement.push_back(*best->host);
    }
  }
  return assignment;
}

absl::Status BlockOutOfReach(const StoredText& text, MachineId block) {
  const Holdings::Holders holders = text.holdings.Of(block);
  if (holders.empty()) {
    const std::optional<WorkerId> damaged_on = text.holdings.DamagedOn(block);
    return absl::DataLossError(Cat("block ", block, " has no good copy left",
                                   damaged_on ? Cat(": on worker ", WorkerName(*damaged_on),
                                                    " it is missing or fails its checksum")
                                              : "",
                                   "; load the text again"));
  }
  std::string names;
  for (const WorkerId holder : holders)
    names += Cat(names.empty() ? "" : " and ", WorkerName(holder));
  return absl::UnavailableError(holders.size() == 1
                                    ? Cat("block ", block, " is only on worker ", names,
                                          ", which is down; start it, or load the text again")
                                    : Cat("block ", block, " is only on workers ", names,
                                          ", which are down; start one, or load the text again"));
}

}  // namespace mpcmatch
