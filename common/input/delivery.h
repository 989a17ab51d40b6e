#pragma once

#include <atomic>
#include <memory>
#include <set>
#include <string>

#include "common/base/ordered_task.h"
#include "common/input/chunk.h"
#include "common/input/file_advice.h"
#include "common/input/options.h"

namespace mpcmatch {

// The format that all inputs of a dataset must have, and the first input that had it.
struct CommonFormat {
  // Fails if the input `name` has an `other` one.
  absl::Status Check(TextFormat other, std::string_view name) const;

  TextFormat format = TextFormat::kLines;
  std::string witness = "an empty input";
};

// Passes on what the threads have read, in the order of the inputs. Thread-safe.
class Delivery {
 public:
  // Where a thread stands in that order. If `dropped` is set when its turn comes, all that it has
  // read is ignored: it is of a file that has failed further up.
  struct Turn {
    absl::Status InOrder(uint64_t size, OrderedTask::Step step) const;

    OrderedTask& task;
    std::shared_ptr<std::atomic<bool>> dropped;
  };

  // The references must outlive this.
  Delivery(const InputOptions& options, const InputCallbacks& callbacks, StreamSink& sink)
      : options_(options), callbacks_(callbacks), sink_(sink) {}

  // `consumed` bytes of input went into the chunk. Unless it is the `last` that the thread has to
  // read for now, another thread may take it from here.
  absl::Status AddChunk(const Turn& turn, std::shared_ptr<Chunk> chunk, uint64_t consumed,
                        bool last);
  absl::Status AddPause(const Turn& turn);
  absl::Status AddWarning(const Turn& turn, std::string message);
  absl::Status AddAdvice(const Turn& turn, FileAdvice advice);
  absl::Status AddError(const Turn& turn, absl::Status error);
  absl::Status AddProgress(const Turn& turn, uint64_t consumed, uint64_t text = 0);

 private:
  absl::Status TimeSearchOrWrite(const Turn& turn, const std::shared_ptr<Chunk>& chunk);
  absl::Status SearchOrWrite(const Turn& turn, const std::shared_ptr<Chunk>& chunk);
  absl::Status AddNotes(const Turn& turn, const Chunk& chunk, SequenceNotes notes);

  const InputOptions& options_;
  const InputCallbacks& callbacks_;
  StreamSink& sink_;
  std::atomic<bool> worth_sharing_ = false;  // By the time that the last chunk took.

  // Only steps use these.
  uint64_t consumed_ = 0;
  uint64_t text_ = 0;
  uint64_t sections_ = 0;
  std::set<FileAdvice::Kind> advised_;
};

}  // namespace mpcmatch
