#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/base/memory_budget.h"
#include "common/base/thread_pool.h"
#include "common/mpc/exchange.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

using Program = std::function<Task<>(Machine&)>;

// The payload that machines received in one round, their messages to themselves included.
struct RoundStats {
  std::string name;
  uint64_t messages = 0;
  uint64_t bytes = 0;
  uint64_t max_received_bytes = 0;  // By one machine.
};

// What a host's machines, or all machines, did in one step.
struct StepReport {
  // Takes in another host's report. Fails if the two are not at the same barrier.
  absl::Status Merge(const StepReport& other);
  // The same for a host that may have machines of other texts, and so be at any barrier.
  void Add(const StepReport& other);

  RoundStats received;  // In the round that the step began with, if it was not the first step.
  // The barrier at which they now wait, or with several texts those of the first that goes on.
  // Empty if the program has ended on all.
  std::string next_round;
};

// Runs one worker's share of the machines for one attempt of a job.
//
// Step k resumes them with the messages of round k - 1 and sends those of round k. Whoever drives
// the hosts starts a step only when all have returned from the one before.
//
// An attempt may search several texts side by side. A machine knows only those of its own text,
// and the program may take more rounds on one text than on another. Between hosts, machines are
// numbered through: with texts of 3 and 2 blocks, machine 0 of the second has the number 3.
class Host {
 public:
  struct Resources {
    ThreadPool& pool;
    MemoryBudget& memory;
    Exchange& exchange;
  };

  // `placement` has the host of every machine, and `blocks` the block of each that is at `self`.
  Host(std::span<const Layout> texts, std::vector<HostId> placement, HostId self,
       std::vector<Block> blocks, Program program, Resources resources);
  Host(const Layout& text, std::vector<HostId> placement, HostId self, std::vector<Block> blocks,
       Program program, Resources resources)
      : Host(std::span(&text, 1), std::move(placement), self, std::move(blocks), std::move(program),
             resources) {}

  // After an error the host is good only for destruction.
  absl::StatusOr<StepReport> Step();

  // Takes messages from a peer. Those of a round that is over are dropped. Thread-safe.
  absl::Status Deliver(uint32_t round, std::vector<Message> messages);

  // Makes the current or next Step fail soon. Thread-safe.
  void Cancel() { cancelled_ = true; }

  // This host's machines, by rising number.
  const Machine& machine(size_t i) const { return machines_[i].machine; }

 private:
  struct Mailbox {
    Inbox messages;
    MemoryBudget::Reservation memory;
  };
  struct LocalMachine {
    Machine machine;
    MachineId first_of_text;  // The number of machine 0 of its text.
    Task<> task;
    // By the round's parity: a peer may send round k while this machine has yet to read k - 1.
    std::array<Mailbox, 2> mail;
  };

  absl::Status Resume(LocalMachine& local, uint32_t step);
  absl::Status Route(LocalMachine& sender, uint32_t round);
  RoundStats CountMail(uint32_t round) const;

  const std::vector<HostId> placement_;
  const HostId self_;
  const Program program_;
  const Resources resources_;
  std::deque<LocalMachine> machines_;
  std::vector<uint32_t> local_index_;  // By number, for the machines at this host.
  bool ended_ = false;
  std::atomic<bool> cancelled_ = false;

  absl::Mutex mutex_;  // Also guards the mailboxes of the round being delivered.
  uint32_t next_step_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace mpcmatch
