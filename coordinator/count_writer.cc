#include "coordinator/count_writer.h"

namespace mpcmatch {
namespace {

constexpr size_t kCountBatchSize = 256 * kKiB;
constexpr size_t kCountRowSize = 24;

}  // namespace

absl::Status CountWriter::AddToPlaceOf(const Row& row) {
  const uint64_t place = by_ == v1::COUNT_BY_SECTION ? row.section : row.record_start;
  if (!batch_.counts().empty() && place == last_place_) {
    *batch_.mutable_counts()->rbegin() += row.count;
    return absl::OkStatus();
  }
  if (size_ >= kCountBatchSize) MPC_RETURN_IF_ERROR(Flush());
  last_place_ = place;
  batch_.add_counts(row.count);
  batch_.add_indexes(row.section);
  batch_.add_names(row.name.data(), row.name.size());
  if (lines_) batch_.add_lines(row.line);
  size_ += kCountRowSize + row.name.size();
  return absl::OkStatus();
}

absl::Status CountWriter::Finish() {
  for (size_t index = 0; index < by_pattern_.size(); ++index) {
    if (size_ >= kCountBatchSize) MPC_RETURN_IF_ERROR(Flush());
    batch_.add_counts(by_pattern_[index]);
    batch_.add_indexes(index);
    size_ += kCountRowSize;
  }
  return batch_.counts().empty() ? absl::OkStatus() : Flush();
}

absl::Status CountWriter::Flush() {
  absl::Status status = emit_(response_);
  batch_.Clear();
  size_ = 0;
  return status;
}

}  // namespace mpcmatch
