// For rounds in which every machine can work out what it is due from whom, so that nothing in a
// message needs a label: the sender appends, and the receiver reads in the same order.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <absl/container/node_hash_map.h>

#include "common/mpc/machine.h"

namespace mpcmatch {

// One growing message for each receiver. Whatever sends many values in a round builds on this.
class Outgoing {
 public:
  // `repeats` is how many times over the caller will append the same amounts.
  explicit Outgoing(size_t repeats = 1) : repeats_(repeats) {}

  // The reference lasts until SendFrom. `size` is how much will be appended, if that is known.
  std::string& To(MachineId to, size_t size = 0) {
    std::string& payload = payloads_[to];
    if (payload.empty()) payload.reserve(size * repeats_);
    return payload;
  }

  void SendFrom(Machine& machine);

 private:
  size_t repeats_;
  absl::node_hash_map<MachineId, std::string> payloads_;
};

// The messages that an Outgoing sent.
class Incoming {
 public:
  explicit Incoming(Inbox inbox);
  Incoming(const Incoming&) = delete;
  Incoming& operator=(const Incoming&) = delete;

  // An empty reader if `from` sent nothing.
  PayloadReader& From(MachineId from);

  // True if every read fitted and nothing is left. Takes time in proportion to the senders.
  bool done() const;

 private:
  const Inbox inbox_;
  std::vector<PayloadReader> readers_;  // One for each message, and the empty one.
};

}  // namespace mpcmatch
