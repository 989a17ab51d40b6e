#pragma once

#include <memory>

#include "mpcctl/output.h"
#include "mpcctl/printer.h"
#include "mpcctl/progress.h"

namespace mpcmatch {

// Shows the events of one search as they come, and keeps its plan and its summary.
class SearchView {
 public:
  // Without a printer, matches are not shown. `output` and `bar` must outlive the view.
  SearchView(std::unique_ptr<Printer> printer, size_t patterns, Output& output, ProgressBar& bar)
      : printer_(std::move(printer)), patterns_(patterns), output_(output), bar_(bar) {}

  absl::Status Show(const v1::SearchResponse& event);

  // The one that gave the answer.
  const v1::Plan& plan() const { return summary_.has_fallback() ? summary_.fallback() : plan_; }
  const v1::Summary& summary() const { return summary_; }

 private:
  absl::Status ShowProgress(const v1::Progress& progress);
  absl::Status ShowResult(const v1::SearchResponse& event);

  const std::unique_ptr<Printer> printer_;
  const size_t patterns_;  // Their number.
  Output& output_;
  ProgressBar& bar_;
  v1::Plan plan_;
  v1::Summary summary_;
  bool has_results_ = false;
};

}  // namespace mpcmatch
