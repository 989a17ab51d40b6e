#pragma once

#include <functional>
#include <list>
#include <map>
#include <string>

#include "tests/simulation/auditor.h"

namespace mpcmatch::sim {

// Strikes the cluster with faults, which overlap, and cures each after a while. Half of them come
// at a random time. The others wait for a message of a certain kind, and strike its sender or its
// receiver just before it leaves: those are the moments at which protocols go wrong.
class Faults {
 public:
  Faults(Hosts& hosts, Auditor& auditor);

  // Returns when `count` faults have come and gone.
  void Inflict(int count);

  // By kind.
  const std::map<std::string, int>& tally() const { return tally_; }
  // Whether a coordinator may have believed in a lease that had expired, at any time since `time`.
  // That takes a steady clock which has stood still, as in a virtual machine that was suspended.
  bool LeaseMayHaveLiedSince(absl::Duration time) const { return time < leases_true_from_; }

 private:
  using Cure = std::function<void()>;
  struct Ambush {
    std::string method;
    uint64_t messages_to_pass = 0;
    absl::Duration until;
  };

  void Spring(const std::string& method, Process& sender, Process& receiver);
  Host& ChooseVictim();
  void Strike(Host& host, const std::string& other);
  // Null if the fault is not possible on that host now.
  Cure Begin(const std::string& kind, Host& host, const std::string& other, absl::Duration length);
  Cure Partition(const std::string& kind, const std::string& host, const std::string& other);

  Hosts& hosts_;
  Auditor& auditor_;
  std::list<Ambush> ambushes_;
  int to_come_ = 0;
  int in_force_ = 0;
  std::map<std::string, int> tally_;
  absl::Duration leases_true_from_;
};

}  // namespace mpcmatch::sim
