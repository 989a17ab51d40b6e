#pragma once

#include <memory>
#include <optional>

#include "client/client.h"
#include "mpcctl/arguments/search_patterns.h"
#include "mpcctl/arguments/text_source.h"

namespace mpcmatch {

// What `submit` is to search, which is files or a dataset, and what its format means for the flags.
class SearchTarget {
 public:
  // The references must outlive this. It fills in what `flags` lacks of the text.
  SearchTarget(const Arguments& arguments, SearchFlags& flags, const SearchPatterns& patterns)
      : arguments_(arguments), flags_(flags), patterns_(patterns) {}

  // Call it first. `client` is null for an embedded search, and `threads` are for reading.
  absl::Status Open(Client* client, size_t threads);

  absl::StatusOr<bool> IsAllRaw() const;
  // Refuses lines of context where there are no lines.
  absl::Status CheckContext() const;
  // Arranges for rows to know the files of their sequences, if they show them.
  absl::Status PrepareNaming();
  bool IsMostlyOpeningFiles() const;

  // Null for a dataset.
  TextSource* files() { return files_ ? &*files_ : nullptr; }
  // Null unless the output needs them.
  SequenceOrigins* origins() { return origins_.get(); }

 private:
  absl::StatusOr<v1::Format> FindFormat() const;

  const Arguments& arguments_;
  SearchFlags& flags_;
  const SearchPatterns& patterns_;
  Client* client_ = nullptr;
  std::optional<TextSource> files_;
  std::unique_ptr<SequenceOrigins> origins_;
};

}  // namespace mpcmatch
