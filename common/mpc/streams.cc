#include "common/mpc/streams.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

void Outgoing::SendFrom(Machine& machine) {
  for (auto& [to, payload] : payloads_) {
    if (!payload.empty()) machine.Send(to, std::move(payload));
  }
  payloads_.clear();
}

Incoming::Incoming(Inbox inbox) : inbox_(std::move(inbox)) {
  readers_.reserve(inbox_.size() + 1);
  for (const Message& message : inbox_) readers_.emplace_back(message.payload);
  readers_.emplace_back("");
}

PayloadReader& Incoming::From(MachineId from) {
  const auto found = std::ranges::lower_bound(inbox_, from, {}, &Message::from);
  const bool sent = found != inbox_.end() && found->from == from;
  return sent ? readers_[found - inbox_.begin()] : readers_.back();
}

bool Incoming::done() const { return std::ranges::all_of(readers_, &PayloadReader::done); }

}  // namespace mpcmatch
