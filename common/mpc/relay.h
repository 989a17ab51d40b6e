// An exchange for values that go anywhere, such as those addressed by a hash. Sent directly, they
// would make a tiny message from each of M machines to every other.
//
// Here the machines stand in rows of about sqrt(M). A value first goes to the row of its addressee,
// to the *relay* there that is in the sender's column, and then along that row. With 9 machines in
// rows of 3, a value from machine 1 for machine 8 goes by way of machine 7.
//
// Rounds: 2, in each of which a machine sends about sqrt(M) messages at most. A relay receives what
// its column sends to its row. If the addressees are random, that is about as much as an average
// machine of the column sends; if the senders are, as much as an average one of the row receives.
#pragma once

#include <algorithm>
#include <cmath>
#include <string_view>
#include <vector>

#include "common/mpc/all_to_all.h"

namespace mpcmatch {

template <Plain T>
class Relay {
 public:
  explicit Relay(Machine& machine)
      : machine_(machine), row_size_(static_cast<MachineId>(std::sqrt(machine.count()))) {}

  void Add(MachineId to, const T& value) {
    if (machine_.count() <= kFewMachines) return AddDirect(to, value);
    // The last row may be short.
    const MachineId row = to - to % row_size_;
    const MachineId column = machine_.index() % std::min(row_size_, machine_.count() - row);
    std::string& payload = to_relays_.To(row + column);
    Put(payload, to);
    Put(payload, value);
  }

  // Spares a value the relay, for a sender that has few addressees.
  void AddDirect(MachineId to, const T& value) {
    to_addressees_.Add(to, value);
    ++waiting_;
  }

  // Two rounds, with these names. Empties this, and gives each machine the values that were
  // addressed to it, in no particular order. The caller bounds how many that can be.
  Task<std::vector<T>> Deliver(std::string_view to_relays, std::string_view to_addressees) {
    to_relays_.SendFrom(machine_);
    {
      MPC_RESERVE(machine_, memory, waiting_ * sizeof(T));
      const Inbox inbox = co_await machine_.NextRound(to_relays);
      MPC_VALIDATE(machine_, PassOn(inbox));
    }
    waiting_ = 0;
    std::vector<T> values = co_await AllToAll(machine_, to_addressees_, to_addressees);
    co_return values;
  }

 private:
  // Among so few, the messages that a relay saves cost less than a second copy of the values.
  static constexpr MachineId kFewMachines = 32;

  // False for a malformed message.
  bool PassOn(const Inbox& inbox) {
    for (const Message& message : inbox) {
      for (PayloadReader reader(message.payload); reader.remaining() > 0;) {
        const auto to = reader.Get<MachineId>();
        const T value = reader.Get<T>();
        if (!reader.ok() || to >= machine_.count()) return false;
        AddDirect(to, value);
      }
    }
    return true;
  }

  Machine& machine_;
  const MachineId row_size_;
  Outgoing to_relays_;
  Parcels<T> to_addressees_;
  uint64_t waiting_ = 0;  // The values in to_addressees_.
};

}  // namespace mpcmatch
