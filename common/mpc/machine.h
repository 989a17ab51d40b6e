#pragma once

#include <algorithm>
#include <coroutine>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/memory_budget.h"
#include "common/base/status.h"
#include "common/block/block.h"
#include "common/mpc/message.h"
#include "common/mpc/task.h"

namespace mpcmatch {

// How a text is cut. Positions count bytes from the start of the whole text, breaks included.
struct Layout {
  uint64_t text_size = 0;
  uint64_t block_size = 1;  // S

  MachineId machines() const { return (text_size + block_size - 1) / block_size; }
  MachineId Owner(uint64_t position) const { return position / block_size; }
  uint64_t Begin(uint64_t machine) const { return std::min(machine * block_size, text_size); }
  uint64_t End(uint64_t machine) const { return Begin(machine + 1); }
};

// One machine of the model: a block, and a way to talk to the others between rounds.
//
// All machines run the same coroutine, and must reach the same barriers in the same order; the
// runtime fails a job in which they do not. A machine is used by one thread at a time.
class Machine {
 public:
  struct Barrier : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiting) const { machine->waiting_ = waiting; }
    Inbox await_resume() const { return std::exchange(machine->inbox_, {}); }
    Machine* machine;
  };

  Machine(MachineId index, const Layout& layout, Block block, MemoryBudget& memory)
      : index_(index), layout_(layout), block_(std::move(block)), memory_(memory) {}

  MachineId index() const { return index_; }
  MachineId count() const { return layout_.machines(); }
  const Layout& layout() const { return layout_; }
  const Block& block() const { return block_; }
  // The positions of the block in the text.
  uint64_t begin() const { return layout_.Begin(index_); }
  uint64_t end() const { return layout_.End(index_); }

  // Queues `payload` for the next barrier. A machine may send to itself.
  void Send(MachineId to, std::string payload) {
    outbox_.push_back({index_, to, std::move(payload)});
  }

  // `co_await` waits for every machine, and gives what they sent to this one. `name` is a string
  // literal that says in the statistics what the round is for.
  [[nodiscard]] Barrier NextRound(std::string_view name) {
    round_name_ = name;
    return {{}, this};
  }

  // `co_await` ends the job with `error`; the coroutine never resumes.
  [[nodiscard]] std::suspend_always Fail(absl::Status error) {
    failure_ = std::move(error);
    return {};
  }
  [[nodiscard]] std::suspend_always FailOnMalformedMessage(std::string_view check);

  // The worker's budget. The runtime counts messages in it; an algorithm counts what else it keeps
  // in proportion to its block, with MPC_RESERVE.
  MemoryBudget& memory() { return memory_; }

 private:
  friend class Host;

  const MachineId index_;
  const Layout layout_;
  const Block block_;
  MemoryBudget& memory_;

  std::coroutine_handle<> waiting_;
  std::string_view round_name_;
  std::vector<Message> outbox_;
  Inbox inbox_;
  absl::Status failure_;
};

}  // namespace mpcmatch

// In a coroutine: ends the job unless `condition` holds. Whatever comes out of a message passes
// through this before it indexes or allocates anything.
#define MPC_VALIDATE(machine, condition)                                     \
  do {                                                                       \
    if (!(condition)) co_await (machine).FailOnMalformedMessage(#condition); \
  } while (false)

// In a coroutine: declares `name`, which holds `bytes` of the worker's memory limit while it
// lives, or ends the job with an error that names the limit.
#define MPC_RESERVE(machine, name, bytes)                                                \
  absl::StatusOr<::mpcmatch::MemoryBudget::Reservation>                                  \
      name /* NOLINT(bugprone-macro-parentheses) */ = (machine).memory().Reserve(bytes); \
  if (!(name).ok()) co_await (machine).Fail((name).status())
