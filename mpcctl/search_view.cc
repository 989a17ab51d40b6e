#include "mpcctl/search_view.h"

#include <sys/stat.h>
#include <unistd.h>

#include "mpcctl/text_source.h"

namespace mpcmatch {
namespace {

// True for a pipe too, since the program at its end may print.
bool ResultsMayReachTerminal() {
  struct stat file {};
  return fstat(STDOUT_FILENO, &file) != 0 || S_ISFIFO(file.st_mode) || S_ISSOCK(file.st_mode) ||
         isatty(STDOUT_FILENO) == 1;
}

}  // namespace

absl::Status SearchView::Show(const v1::SearchResponse& event) {
  if (event.has_matches() || event.has_line_part() || event.has_counts()) return ShowResult(event);
  if (event.has_progress()) return ShowProgress(event.progress());
  if (event.has_warning()) PrintWarning(event.warning().message());
  if (event.has_summary()) {
    summary_ = event.summary();
    if (printer_ != nullptr) printer_->End();
  }
  if (event.has_plan()) {
    plan_ = event.plan();
    bar_.Start(plan_.text_size());
    if (printer_ != nullptr) printer_->Begin();
  }
  return absl::OkStatus();
}

absl::Status SearchView::ShowProgress(const v1::Progress& progress) {
  const bool in_rounds = progress.bytes_done() == 0;
  bar_.Update(in_rounds ? Cat("round ", progress.rounds() + 1) : "searching",
              progress.bytes_done());
  // After `| head`, the next match, whose write would fail, may be far off.
  return has_results_ ? output_.CheckReader() : absl::OkStatus();
}

absl::Status SearchView::ShowResult(const v1::SearchResponse& event) {
  if (printer_ == nullptr) return absl::OkStatus();
  if (!has_results_ && ResultsMayReachTerminal()) bar_.Disable();
  has_results_ = true;
  if (event.has_matches()) {
    MPC_RETURN_IF_ERROR(CheckBatch(event.matches(), patterns_));
    printer_->Print(event.matches());
  } else if (event.has_counts()) {
    MPC_RETURN_IF_ERROR(printer_->PrintCounts(event.counts()));
  } else {
    printer_->Continue(event.line_part());
  }
  return output_.Flush();
}

}  // namespace mpcmatch
