#include "tests/simulation/faults.h"

#include <utility>
#include <vector>

#include "common/base/log.h"
#include "tests/simulation/disk.h"

namespace mpcmatch::sim {
namespace {

constexpr const char* kFaultKinds[] = {
    "kill",      "stop",        "power loss", "freeze",       "freeze",     "suspend",  "isolate",
    "partition", "one-way cut", "full disk",  "failing disk", "stuck disk", "bit flip",
};

// Those that change what is stored count several times.
constexpr const char* kAmbushedMethods[] = {
    "MpcMatch.Search",
    "MpcMatch.Search",
    "MpcMatch.Load",
    "MpcMatch.Drop",
    "Leases.Load",
    "Blocks.Put",
    "Worker.HoldLease",
    "Worker.RunJob",
    "Worker.Exchange",
    "Worker.GetBlock",
    "Worker.ListBlocks",
    "Worker.EnsureBlock",
    "Worker.EnsureBlock",
    "Worker.DeleteBlock",
    "Worker.DeleteBlock",
    "Worker.DeleteBlock",
    "Worker.DeleteBlock",
    "Membership.Register",
    "COMMIT",
    "COMMIT",
    "SQL",
    "Membership.Heartbeat",
};

constexpr int kMostAtOnce = 3;

// Many outlast the time after which a worker counts as down, or a standby takes over.
absl::Duration LengthOfFault() {
  return OneIn(2) ? RandomTime(absl::Milliseconds(1), absl::Seconds(2))
                  : RandomTime(absl::Seconds(4), absl::Seconds(OneIn(8) ? 30 : 12));
}

}  // namespace

Faults::Faults(Hosts& hosts, Auditor& auditor) : hosts_(hosts), auditor_(auditor) {
  SetTrap(std::bind_front(&Faults::Spring, this));
}

void Faults::Inflict(int count) {
  for (to_come_ = count; to_come_ > 0 || in_force_ > 0;) {
    Sleep(RandomTime(absl::ZeroDuration(), absl::Seconds(6)));
    auditor_.CheckNothingIsLost();
    if (OneIn(2)) {
      Strike(ChooseVictim(), RandomOf(hosts_.all()).name());
    } else {
      ambushes_.push_back({RandomOf(kAmbushedMethods), RandomBelow(6), Now() + absl::Seconds(60)});
    }
  }
}

void Faults::Spring(const std::string& method, Process& sender, Process& receiver) {
  ambushes_.remove_if([](const Ambush& ambush) { return ambush.until < Now(); });
  const auto ambush = std::ranges::find(ambushes_, method, &Ambush::method);
  if (ambush == ambushes_.end() || ambush->messages_to_pass-- > 0) return;
  ambushes_.erase(ambush);
  const auto [victim, other] =
      OneIn(3) ? std::pair(&receiver, &sender) : std::pair(&sender, &receiver);
  LogInfo("ambush at ", method, " for ", receiver.host);
  if (Host* host = hosts_.Find(victim->host)) return Strike(*host, other->host);
  Strike(*hosts_.Find(other->host), victim->host);
}

Host& Faults::ChooseVictim() {
  Host* victim = &RandomOf(hosts_.all());
  Database* catalog = hosts_.database().Peek();
  if (catalog == nullptr || !OneIn(4)) return *victim;
  const auto choose_leader = [&](const Database::Row& row) {
    if (Host* leader = hosts_.Find(std::string(row.Bytes(0)))) victim = leader;
  };
  catalog->Run("SELECT name FROM leader", {}, choose_leader).IgnoreError();
  return *victim;
}

void Faults::Strike(Host& host, const std::string& other) {
  if (to_come_ == 0 || in_force_ == kMostAtOnce || !host.process().alive) return;
  const absl::Duration length = LengthOfFault();
  Cure cure;
  std::string kind;
  while (cure == nullptr) cure = Begin(kind = RandomOf(kFaultKinds), host, other, length);
  LogInfo("FAULT: ", kind, " of ", host.name(), " (", other, ") for ",
          absl::FormatDuration(length));
  --to_come_;
  ++in_force_;
  ++tally_[kind];
  After(length, [this, cure, kind, &host] {
    LogInfo("CURED: ", kind, " of ", host.name());
    cure();
    --in_force_;
  });
}

Faults::Cure Faults::Begin(const std::string& kind, Host& host, const std::string& other,
                           absl::Duration length) {
  if (kind == "kill" || kind == "stop" || kind == "power loss") {
    kind == "stop" ? host.Stop() : host.Kill();
    if (kind == "power loss") LosePower(host.name());
    return [&host] { host.Release(); };
  }
  if (kind == "freeze" || kind == "suspend") {
    Process& process = host.process();
    if (process.frozen) return nullptr;
    Freeze(process);
    const absl::Duration lag = kind == "suspend" ? length : absl::ZeroDuration();
    if (kind == "suspend" && host.role() == Host::Role::kCoordinator) {
      leases_true_from_ = std::max(leases_true_from_, Now() + length + absl::Seconds(6));
    }
    return [&process, lag] {
      process.clock_lag += lag;
      Thaw(process);
    };
  }
  if (kind == "isolate" || kind == "partition" || kind == "one-way cut") {
    return Partition(kind, host.name(), other);
  }

  if (host.role() != Host::Role::kWorker) return nullptr;
  if (kind == "bit flip") return auditor_.DamageABlock(host.name()) ? Cure([] {}) : nullptr;
  Disk& disk = DiskOf(host.name());
  int& faults = kind == "full disk" ? disk.full : kind == "stuck disk" ? disk.stuck : disk.failing;
  ++faults;
  return [&disk, &faults] {
    --faults;
    Notify(&disk);
  };
}

Faults::Cure Faults::Partition(const std::string& kind, const std::string& host,
                               const std::string& other) {
  std::vector<std::string> others = {other};
  for (const Host& each : hosts_.all()) {
    if (kind == "isolate" || (kind == "partition" && OneIn(3))) others.push_back(each.name());
  }
  std::vector<std::pair<std::string, std::string>> cuts;
  for (const std::string& each : others) {
    cuts.emplace_back(host, each);
    if (kind != "one-way cut") cuts.emplace_back(each, host);
  }
  for (const auto& [from, to] : cuts) Cut(from, to);
  return [cuts] {
    for (const auto& [from, to] : cuts) Mend(from, to);
  };
}

}  // namespace mpcmatch::sim
