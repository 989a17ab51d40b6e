#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/rpc/access_list.h"
#include "coordinator/server/texts.h"

namespace mpcmatch {

// Refuses text in `format` unless that is the dataset's, or the dataset is empty.
absl::Status CheckFormatToAppend(const Dataset& dataset, v1::Format format);

// It does not say whether there is a dataset of that name.
absl::Status CheckMayWrite(const Caller& caller, const std::string& name);

// The datasets, by name. Thread-safe.
class Datasets {
 public:
  using Snapshot = std::shared_ptr<const Dataset>;

  // The references must outlive this.
  Datasets(Catalog& catalog, Texts& texts, std::vector<Dataset> stored);

  absl::StatusOr<Snapshot> Find(const std::string& name) const;
  // To a caller, a dataset that it may not read is like one that does not exist.
  absl::StatusOr<Snapshot> FindFor(const Caller& caller, const std::string& name) const;
  // Those that `reader` may read, by name.
  std::vector<Snapshot> All(const Caller& reader = Caller::Administrator()) const;
  std::vector<std::string> Names(const Caller& reader = Caller::Administrator()) const;

  // Gives the error that Publish would give for this name.
  absl::Status CheckName(const std::string& name, bool replace) const;

  // Each change is durable when it returns, and gives the dataset as it then is.

  // Makes a dataset of `text`, with its format, block size and number of replicas.
  absl::StatusOr<Snapshot> Publish(const std::string& name, const std::shared_ptr<StoredText>& text,
                                   bool replace);
  // Adds `text` to the dataset of that name, or if there is none does as Publish does.
  absl::StatusOr<Snapshot> Append(const std::string& name, const std::shared_ptr<StoredText>& text);
  // Puts `segment`, unless it is null, in the place of the neighbours `old`, of which there is at
  // least one. ABORTED if the dataset no longer has them.
  absl::StatusOr<Snapshot> ReplaceSegments(
      const std::string& name, std::span<const std::shared_ptr<const StoredSegment>> old,
      const std::shared_ptr<const StoredSegment>& segment);
  absl::Status Drop(const std::string& name);

 private:
  absl::StatusOr<Snapshot> Create(Dataset empty, const std::shared_ptr<StoredText>& text)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(change_mutex_);
  // Passes on the outcome of a change to the catalog that was to add `text`.
  absl::Status NoteCommit(const absl::Status& outcome, const StoredText& text);
  Snapshot Show(Dataset dataset) ABSL_EXCLUSIVE_LOCKS_REQUIRED(change_mutex_);

  Catalog& catalog_;
  Texts& texts_;
  absl::Mutex change_mutex_;  // Held while the catalog syncs, which readers need not wait for.
  mutable absl::Mutex mutex_ ABSL_ACQUIRED_AFTER(change_mutex_);
  std::map<std::string, Snapshot> named_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
