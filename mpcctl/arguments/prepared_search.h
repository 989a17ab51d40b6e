#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "common/base/thread_pool.h"
#include "mpcctl/arguments/search_target.h"

namespace mpcmatch {

// The search that the flags of `submit` describe, with its patterns read, its files opened and its
// searcher chosen. It prints nothing and changes nothing in the process, so the Python package runs
// its searches with it too.
class PreparedSearch {
 public:
  struct Surroundings {
    // Gives the cluster. Null for an embedded search.
    std::function<absl::StatusOr<std::shared_ptr<Client>>()> connect;
    WarningHandler on_warning;             // Takes the warnings about the patterns.
    Cancellation* cancellation = nullptr;  // Stops an embedded search.
  };

  // `arguments` must outlive this.
  PreparedSearch(const Arguments& arguments, SearchFlags flags, Surroundings surroundings)
      : arguments_(arguments), flags_(std::move(flags)), surroundings_(std::move(surroundings)) {}

  // Call it first. The steps that can fail at once come before those that can wait.
  absl::Status Open();

  const SearchFlags& flags() const { return flags_; }
  const SearchPatterns& patterns() const { return patterns_; }
  SearchTarget& target() { return target_; }

  // `read` writes the files of target() to the search. It is not called for a dataset.
  absl::Status Run(const StreamWriter& read, const EventHandler& on_event);

  // Why a search of a text in `format` may have found nothing, if there is a likely reason.
  std::optional<std::string> HintAtNoMatch(v1::Format format) const;

 private:
  absl::Status ChooseSearcher();

  const Arguments& arguments_;
  SearchFlags flags_;
  const Surroundings surroundings_;
  SearchPatterns patterns_{surroundings_.on_warning};
  SearchTarget target_{arguments_, flags_, patterns_};
  size_t threads_ = AvailableThreads();  // For reading.
  // One of these two runs the search.
  std::shared_ptr<Client> client_;
  std::unique_ptr<Searcher> embedded_;
};

}  // namespace mpcmatch
