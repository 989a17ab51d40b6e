// Messages as a stream of bytes, which a network may cut anywhere.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/memory_budget.h"
#include "common/mpc/message.h"

namespace mpcmatch {

// Goes before each payload.
struct FrameHeader {
  MachineId from;
  MachineId to;
  uint64_t size;
};

inline std::string EncodeFrameHeader(const Message& message) {
  return Encode(FrameHeader{message.from, message.to, message.payload.size()});
}

class FrameDecoder {
 public:
  // An unfinished message counts against `memory`.
  explicit FrameDecoder(MemoryBudget& memory) : memory_(memory) {}

  // Returns the messages that `bytes` complete. After an error, no further call may be made.
  absl::StatusOr<std::vector<Message>> Feed(std::string_view bytes);

  bool between_messages() const { return header_.empty(); }

 private:
  MemoryBudget& memory_;
  std::string header_;
  Message message_;
  uint64_t missing_ = 0;  // Of the payload, once the header is whole.
  MemoryBudget::Reservation reservation_;
};

}  // namespace mpcmatch
