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
  if (by_ == v1::COUNT_BY_RECORD && segment_.lines()) batch_.add_lines(row.line);
  size_ += kCountRowSize + row.name.size();
  return absl::OkStatus();
}

absl::Status CountWriter::EndSegment(uint64_t sections_done) {
  if (batch_.counts().empty()) return absl::OkStatus();
  if (by_ != v1::COUNT_BY_SECTION || last_place_ < sections_done) return Flush();

  const std::string name = *batch_.names().rbegin();
  const Row open{.section = last_place_, .count = *batch_.counts().rbegin(), .name = name};
  batch_.mutable_counts()->RemoveLast();
  batch_.mutable_indexes()->RemoveLast();
  batch_.mutable_names()->RemoveLast();
  MPC_RETURN_IF_ERROR(Flush());
  return AddToPlaceOf(open);
}

absl::Status CountWriter::Finish() {
  for (size_t index = 0; index < by_pattern_.size(); ++index) {
    if (size_ >= kCountBatchSize) MPC_RETURN_IF_ERROR(Flush());
    batch_.add_counts(by_pattern_[index]);
    batch_.add_indexes(index);
    size_ += kCountRowSize;
  }
  return Flush();
}

absl::Status CountWriter::Flush() {
  absl::Status status = batch_.counts().empty() ? absl::OkStatus() : emit_(response_);
  batch_.Clear();
  size_ = 0;
  return status;
}

}  // namespace mpcmatch
