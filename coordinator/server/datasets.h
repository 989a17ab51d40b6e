#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "coordinator/server/catalog.h"

namespace mpcmatch {

// The named datasets, and all other texts that are still in use. Thread-safe.
//
// A text lives while a name, a load or a job refers to it; after that the workers delete it. So a
// search keeps the version that it began with, and nothing needs cleaning up after a failure.
class Datasets {
 public:
  Datasets(Catalog& catalog, const std::vector<DatasetRecord>& stored);

  std::shared_ptr<StoredText> NewText();
  // Null if the text is dead.
  std::shared_ptr<StoredText> FindText(TextId id) const;

  absl::StatusOr<DatasetRecord> Find(const std::string& name) const;
  // By name.
  std::vector<DatasetRecord> All() const;

  // Gives the error that Publish would give for this name.
  absl::Status CheckName(const std::string& name, bool replace) const;
  absl::StatusOr<DatasetRecord> Publish(const std::string& name, bool replace,
                                        std::shared_ptr<StoredText> text);
  absl::Status Drop(const std::string& name);

 private:
  Catalog& catalog_;
  absl::Mutex change_mutex_;  // Held while the catalog syncs, which readers need not wait for.
  mutable absl::Mutex mutex_ ABSL_ACQUIRED_AFTER(change_mutex_);
  std::map<std::string, DatasetRecord> named_ ABSL_GUARDED_BY(mutex_);
  std::map<TextId, std::weak_ptr<StoredText>> texts_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
