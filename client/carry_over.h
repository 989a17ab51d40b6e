// Joins the runs of a search on one leader after another into a single answer.
//
// The new leader knows nothing of the first run, so it searches from the start, and the rows that
// the caller already has are passed over here. The dataset may have changed in between. So those
// rows are hashed in both runs, and the search goes on only if they are the same: what the caller
// then gets is exactly the answer of the last run. An append or a merge passes that check, since it
// leaves the earlier rows as they were.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "common/api/searcher.h"

namespace mpcmatch {

class CarryOver {
 public:
  // `on_event` must outlive this.
  explicit CarryOver(const EventHandler& on_event);
  ~CarryOver();

  // Call it before the events of each run.
  void BeginRun();
  // Takes the next event of the current run. ABORTED if it differs from an earlier run.
  absl::Status Take(const v1::SearchResponse& response);

  // Whether the summary has been passed on.
  bool complete() const { return complete_; }
  // Whether Take has failed.
  bool failed() const { return failed_; }

 private:
  class Tally;

  absl::Status Filter(const v1::SearchResponse& response);
  absl::Status TakeMatches(const v1::SearchResponse& response);
  absl::Status TakeCounts(const v1::SearchResponse& response);
  absl::Status TakePreview(const v1::SearchResponse& response);
  // Adds rows that come whole to the tally, and says how many of them the caller already has.
  template <typename Batch>
  absl::StatusOr<int> PassOver(const Batch& batch, int rows);
  // Takes the next bytes of the last row's text.
  absl::Status TakeText(std::string_view text, bool last);
  // Ends the catching up if the current run has come as far as the caller.
  absl::Status CompareIfLevel();

  const EventHandler& on_event_;
  std::unique_ptr<Tally> current_;
  std::unique_ptr<Tally> delivered_;  // Null unless the current run is still behind that.
  std::optional<v1::Format> format_;
  std::set<std::string> warnings_;
  uint32_t runs_ = 0;
  bool complete_ = false;
  bool failed_ = false;
};

}  // namespace mpcmatch
