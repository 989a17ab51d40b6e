#include "common/text/record_sink.h"

#include <algorithm>
#include <string>

namespace mpcmatch {

absl::Status RecordSink::StartSequence(char marker, std::string_view name) {
  MPC_RETURN_IF_ERROR(StartSection(name));
  AddSurroundings({&marker, 1});
  AddSurroundings(name);
  AddSurroundings("\n");
  return absl::OkStatus();
}

void RecordSink::EndReadWithoutQuality(uint64_t size) {
  const std::string lowest(std::min<uint64_t>(size, 4 * kKiB), '"');
  for (; size > 0; size -= std::min<uint64_t>(size, lowest.size())) {
    AddSurroundings(std::string_view(lowest).substr(0, size));
  }
  EndRecord();
}

absl::Status RecordSink::AddReads(std::span<const PlainRead> reads) {
  for (const PlainRead& read : reads) {
    MPC_RETURN_IF_ERROR(StartSection(read.name));
    AddSurroundings(read.header);
    AddSurroundings("\n");
    MPC_RETURN_IF_ERROR(Append(read.sequence));
    AddSurroundings("\n+\n");
    AddSurroundings(read.quality);
    EndRecord();
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
