#include "common/text/record_sink.h"

namespace mpcmatch {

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
