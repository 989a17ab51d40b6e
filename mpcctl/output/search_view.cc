#include "mpcctl/output/search_view.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "common/base/clock.h"
#include "mpcctl/output/warnings.h"

namespace mpcmatch {
namespace {

constexpr absl::Duration kReaderCheckInterval = absl::Milliseconds(50);

// True for a pipe too, since the program at its end may print.
bool ResultsMayReachTerminal() {
  struct stat file {};
  return fstat(STDOUT_FILENO, &file) != 0 || S_ISFIFO(file.st_mode) || S_ISSOCK(file.st_mode) ||
         isatty(STDOUT_FILENO) == 1;
}

}  // namespace

InputCallbacks SearchView::FollowInputs(std::optional<uint64_t> size) {
  reads_files_ = true;
  bar_.Start(size);
  const auto on_warning = [this](std::string_view message) {
    const absl::MutexLock lock(&mutex_);
    // Each part of a large file may find the same to say.
    if (std::exchange(last_warning_, message) != message) PrintWarning(message);
  };
  const auto on_error = [this](const absl::Status& error) {
    const absl::MutexLock lock(&mutex_);
    input_failed_ = true;
    EraseProgressBar();
    PrintMessage(Cat(error.message()));
  };
  const auto on_progress = [this](uint64_t consumed, uint64_t text) {
    const absl::MutexLock lock(&mutex_);
    consumed_ = consumed;
    text_ = text;
    UpdateBar("searching");
  };
  return {on_warning, on_error, on_progress, origins_};
}

v1::Plan SearchView::plan() const {
  v1::Plan plan = summary_.has_fallback() ? summary_.fallback() : plan_;
  // It was made for the first segment. There is no summary if it was only to be explained.
  plan.set_text_size(std::max(plan.text_size(), summary_.text_size()));
  plan.set_machines(std::max(plan.machines(), summary_.machines()));
  return plan;
}

absl::Status SearchView::Show(const v1::SearchResponse& event) {
  const absl::MutexLock lock(&mutex_);
  if (event.has_matches() || event.has_line_part() || event.has_counts()) return ShowResult(event);
  if (event.has_progress()) return ShowProgress(event.progress());
  if (event.has_warning()) PrintWarning(event.warning().message());
  if (event.has_summary()) {
    summary_ = event.summary();
    if (printer_ != nullptr) printer_->End();
  }
  if (event.has_plan()) {
    plan_ = event.plan();
    if (!reads_files_) bar_.Start(plan_.text_size());
    if (printer_ != nullptr) printer_->Begin();
  }
  return absl::OkStatus();
}

absl::Status SearchView::ShowProgress(const v1::Progress& progress) {
  const bool in_rounds = progress.bytes_done() == searched_;
  searched_ = progress.bytes_done();
  UpdateBar(in_rounds && bar_.enabled() ? Cat("round ", progress.rounds() + 1) : "searching");
  if (origins_ != nullptr) origins_->ForgetBefore(progress.sections_done());
  // After `| head`, the next match, whose write would fail, may be far off.
  if (!has_results_ || SteadyNow() < next_reader_check_) return absl::OkStatus();
  next_reader_check_ = SteadyNow() + kReaderCheckInterval;
  return output_.CheckReader();
}

// A mapped file is read all at once, so the text that waits to be searched does not count as done.
void SearchView::UpdateBar(std::string_view label) {
  const uint64_t waiting = text_ - std::min(text_, searched_);
  bar_.Update(label, reads_files_ ? consumed_ - std::min(consumed_, waiting) : searched_);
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
