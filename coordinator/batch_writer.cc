#include "coordinator/batch_writer.h"

#include <utility>

namespace mpcmatch {

absl::Status BatchWriter::Flush() {
  if (batch_.starts().empty()) return absl::OkStatus();
  absl::Status status = emit_(response_);
  batch_.Clear();
  last_section_ = kNoSection;
  name_bytes_ = 0;
  return status;
}

absl::Status BatchWriter::StreamLine(uint64_t position, TextFetcher& fetcher) {
  batch_.set_last_text_continues(true);
  MPC_RETURN_IF_ERROR(Flush());
  for (bool last = false; !last;) {
    MPC_ASSIGN_OR_RETURN(TextFetcher::RecordPart part, fetcher.ReadRecord(position));
    position += part.bytes.size();
    last = part.last;
    v1::SearchResponse response;
    response.mutable_line_part()->set_data(std::move(part.bytes));
    response.mutable_line_part()->set_last(last);
    MPC_RETURN_IF_ERROR(emit_(response));
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
