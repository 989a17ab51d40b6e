#pragma once

#include <memory>
#include <optional>
#include <string>

#include <absl/synchronization/mutex.h>

#include "common/input/options.h"
#include "mpcctl/output/output.h"
#include "mpcctl/output/printer.h"
#include "mpcctl/output/progress.h"

namespace mpcmatch {

// Shows the events of one search as they come, beside what the reading of its files has to say, and
// keeps its plan and its summary. Thread-safe.
class SearchView {
 public:
  // Without a printer, matches are not shown. The references, and `origins` unless it is null, must
  // outlive the view.
  SearchView(std::unique_ptr<Printer> printer, size_t patterns, SequenceOrigins* origins,
             Output& output, ProgressBar& bar)
      : printer_(std::move(printer)),
        patterns_(patterns),
        origins_(origins),
        output_(output),
        bar_(bar) {}

  // For a search of files of `size` bytes in all. The result refers to this view.
  InputCallbacks FollowInputs(std::optional<uint64_t> size);

  absl::Status Show(const v1::SearchResponse& event);

  // These are for when the search has ended. The plan is the one that gave the answer.
  v1::Plan plan() const;
  const v1::Summary& summary() const { return summary_; }
  bool input_failed() const { return input_failed_; }

 private:
  absl::Status ShowProgress(const v1::Progress& progress);
  absl::Status ShowResult(const v1::SearchResponse& event);
  void UpdateBar(std::string_view label);

  const std::unique_ptr<Printer> printer_;
  const size_t patterns_;  // Their number.
  SequenceOrigins* const origins_;
  Output& output_;
  ProgressBar& bar_;

  absl::Mutex mutex_;
  v1::Plan plan_;
  v1::Summary summary_;
  bool has_results_ = false;
  absl::Duration next_reader_check_;
  bool reads_files_ = false;
  bool input_failed_ = false;
  std::string last_warning_;
  // Bytes of input, of the text made of them, and of that text which has been searched.
  uint64_t consumed_ = 0;
  uint64_t text_ = 0;
  uint64_t searched_ = 0;
};

}  // namespace mpcmatch
