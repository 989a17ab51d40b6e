#include "common/input/delivery.h"

#include <utility>

#include "common/base/clock.h"

namespace mpcmatch {
namespace {

// What it takes to wake another thread and move a chunk to its cache, with a margin.
constexpr absl::Duration kCostOfSharing = absl::Microseconds(200);

}  // namespace

absl::Status CommonFormat::Check(TextFormat other, std::string_view name) const {
  if (other == format) return absl::OkStatus();
  return absl::InvalidArgumentError(
      Cat("the inputs differ in format: ", witness, " is ", TextFormatName(format), " but ", name,
          " is ", TextFormatName(other),
          "; a dataset has one, so choose it with --format, or pick files with --include or "
          "--exclude"));
}

absl::Status Delivery::Turn::InOrder(uint64_t size, OrderedTask::Step step) const {
  if (dropped == nullptr) return task.InOrder(size, std::move(step));
  return task.InOrder(size, [dropped = dropped, step = std::move(step)] {
    return *dropped ? absl::OkStatus() : step();
  });
}

absl::Status Delivery::AddChunk(const Turn& turn, std::shared_ptr<Chunk> chunk, uint64_t consumed,
                                bool last) {
  const uint64_t text = chunk->size + chunk->mapped.size();
  const uint64_t size = chunk->notes.copies.capacity();
  MPC_RETURN_IF_ERROR(turn.InOrder(
      size, [=, this, noted = callbacks_.origins != nullptr && HasSequences(chunk->format),
             sections = chunk->labels.size(), notes = std::move(chunk->notes)]() mutable {
        if (noted)
          MPC_RETURN_IF_ERROR(callbacks_.origins->Add(sections_, sections, std::move(notes)));
        sections_ += sections;
        Advance(consumed, text);
        return absl::OkStatus();
      }));
  if (last || !worth_sharing_) return TimeSearchOrWrite(turn, chunk);
  return turn.task.Share(
      [this, dropped = turn.dropped, chunk = std::move(chunk)](OrderedTask& task) {
        return TimeSearchOrWrite({task, dropped}, chunk);
      });
}

absl::Status Delivery::TimeSearchOrWrite(const Turn& turn, const std::shared_ptr<Chunk>& chunk) {
  const absl::Duration start = SteadyNow();
  absl::Status status = SearchOrWrite(turn, chunk);
  worth_sharing_ = SteadyNow() - start > kCostOfSharing;
  return status;
}

absl::Status Delivery::SearchOrWrite(const Turn& turn, const std::shared_ptr<Chunk>& chunk) {
  if (chunk->has_whole_records() && chunk->size > 0) {
    MPC_ASSIGN_OR_RETURN(const bool searched,
                         sink_.SearchAhead(ApiFormat(chunk->format), chunk->AsBlock(),
                                           std::bind_front(&Turn::InOrder, &turn)));
    if (searched) return absl::OkStatus();
  }
  return turn.InOrder(chunk->memory(), [this, chunk] { return chunk->WriteTo(sink_); });
}

absl::Status Delivery::AddPause(const Turn& turn) {
  return turn.InOrder(0, [this] { return sink_.Pause(); });
}

absl::Status Delivery::AddWarning(const Turn& turn, std::string message) {
  const size_t size = message.size();
  return turn.InOrder(size, [this, message = std::move(message)] {
    if (callbacks_.on_warning) callbacks_.on_warning(message);
    return absl::OkStatus();
  });
}

absl::Status Delivery::AddError(const Turn& turn, absl::Status error) {
  const size_t size = error.message().size();
  return turn.InOrder(size, [this, dropped = turn.dropped, error = std::move(error)] {
    if (options_.all_or_nothing) return error;
    if (dropped != nullptr) *dropped = true;
    if (callbacks_.on_error) callbacks_.on_error(error);
    return absl::OkStatus();
  });
}

absl::Status Delivery::AddProgress(const Turn& turn, uint64_t consumed) {
  return turn.InOrder(0, [this, consumed] {
    Advance(consumed, 0);
    return absl::OkStatus();
  });
}

void Delivery::Advance(uint64_t consumed, uint64_t text) {
  consumed_ += consumed;
  text_ += text;
  if (callbacks_.on_progress) callbacks_.on_progress(consumed_, text_);
}

}  // namespace mpcmatch
