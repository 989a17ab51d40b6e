#include "common/input/delivery.h"

#include <utility>
#include <vector>

#include "common/base/clock.h"

namespace mpcmatch {
namespace {

// What it takes to wake another thread and move a chunk to its cache, with a margin.
constexpr absl::Duration kCostOfSharing = absl::Microseconds(200);

}  // namespace

absl::Status CommonFormat::Check(TextFormat other, std::string_view name) const {
  if (BaseFormat(other) == BaseFormat(format)) return absl::OkStatus();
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
  MPC_RETURN_IF_ERROR(AddProgress(turn, consumed, chunk->size + chunk->mapped.size()));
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
  // The notes must come before the results, but only the search can tell which copies are needed.
  // It finds at most one result in a record then, so its steps are few enough to wait here.
  std::vector<std::pair<uint64_t, OrderedTask::Step>> waiting;
  const InOrder in_order = [&](uint64_t size, OrderedTask::Step step) {
    if (!options_.copy_sequences) return turn.InOrder(size, std::move(step));
    waiting.emplace_back(size, std::move(step));
    return absl::OkStatus();
  };
  if (!options_.copy_sequences) MPC_RETURN_IF_ERROR(AddNotes(turn, *chunk, chunk->notes));
  StreamSink::Candidates candidates;
  if (chunk->has_whole_records() && chunk->size > 0) {
    MPC_ASSIGN_OR_RETURN(candidates,
                         sink_.SearchAhead(ApiFormat(chunk->format), chunk->AsBlock(), in_order));
  }
  if (options_.copy_sequences) {
    MPC_RETURN_IF_ERROR(
        AddNotes(turn, *chunk, candidates ? chunk->notes.WithCopiesOf(*candidates) : chunk->notes));
  }
  for (auto& [size, step] : waiting) MPC_RETURN_IF_ERROR(turn.InOrder(size, std::move(step)));
  if (candidates) return absl::OkStatus();
  return turn.InOrder(chunk->memory(), [this, chunk] { return chunk->WriteTo(sink_); });
}

absl::Status Delivery::AddNotes(const Turn& turn, const Chunk& chunk, SequenceNotes notes) {
  if (callbacks_.origins == nullptr) return absl::OkStatus();
  const uint64_t size = notes.copies.size() + notes.copy_starts.size() * sizeof(size_t);
  return turn.InOrder(size, [this, noted = HasSequences(chunk.format), count = chunk.labels.size(),
                             notes = std::move(notes)]() mutable {
    const uint64_t first = std::exchange(sections_, sections_ + count);
    return noted ? callbacks_.origins->Add(first, count, std::move(notes)) : absl::OkStatus();
  });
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

absl::Status Delivery::AddAdvice(const Turn& turn, FileAdvice advice) {
  const size_t size = advice.message.size();
  return turn.InOrder(size, [this, advice = std::move(advice)] {
    if (advised_.insert(advice.kind).second && callbacks_.on_warning)
      callbacks_.on_warning(advice.message);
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

absl::Status Delivery::AddProgress(const Turn& turn, uint64_t consumed, uint64_t text) {
  if (!callbacks_.on_progress) return absl::OkStatus();
  return turn.InOrder(0, [this, consumed, text] {
    callbacks_.on_progress(consumed_ += consumed, text_ += text);
    return absl::OkStatus();
  });
}

}  // namespace mpcmatch
