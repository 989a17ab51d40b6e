#include "mpcctl/commands/submit.h"

#include "common/kernels/vector_width.h"
#include "mpcctl/arguments/prepared_search.h"
#include "mpcctl/commands/connect.h"
#include "mpcctl/output/count_printer.h"
#include "mpcctl/output/reports.h"
#include "mpcctl/output/search_view.h"
#include "mpcctl/output/stats_file.h"
#include "mpcctl/output/warnings.h"

namespace mpcmatch {
namespace {

PreparedSearch::Surroundings CommandLineSurroundings(const Arguments& arguments) {
  PreparedSearch::Surroundings surroundings = {.on_warning = PrintWarning};
  if (NamesCoordinator(arguments) || arguments.Has(flag::kDataset)) {
    surroundings.connect = [&arguments] { return Connect(arguments); };
  }
  return surroundings;
}

// One run of `submit`.
class Submission {
 public:
  Submission(const Arguments& arguments, SearchFlags flags)
      : arguments_(arguments),
        search_(arguments, std::move(flags), CommandLineSurroundings(arguments)) {}

  absl::StatusOr<ExitStatus> Run() {
    MPC_RETURN_IF_ERROR(search_.Open());
    MPC_RETURN_IF_ERROR(OpenStats());
    if (target_.IsMostlyOpeningFiles()) AvoidVectorsThatSlowTheClock();
    return Search();
  }

 private:
  absl::Status OpenStats() {
    if (!arguments_.Has(flag::kStatsJson)) return absl::OkStatus();
    std::vector<std::string> inputs = flags_.paths;
    if (target_.files() != nullptr && inputs.empty()) inputs.emplace_back("-");
    inputs.insert(inputs.end(), flags_.pattern_paths.begin(), flags_.pattern_paths.end());
    MPC_ASSIGN_OR_RETURN(stats_file_, OpenStatsFile(arguments_.Text(flag::kStatsJson), inputs));
    return absl::OkStatus();
  }

  std::unique_ptr<Printer> MakePrinter() {
    const v1::SearchRequest& request = flags_.request;
    if (!flags_.PrintsRows()) return nullptr;
    if (request.count_by() != v1::COUNT_BY_UNSPECIFIED) {
      return MakeCountPrinter(flags_.print_options, request.count_by(), output_);
    }
    if (flags_.print_options.format == RowFormat::kFastx)
      return MakeFastxPrinter(flags_.print_options, output_);
    return request.records() ? MakeRecordPrinter(flags_.print_options, output_)
                             : MakeMatchPrinter(flags_.print_options, output_);
  }

  absl::StatusOr<ExitStatus> Search() {
    TextSource* const files = target_.files();
    ProgressBar bar;
    if (arguments_.Has(flag::kQuiet) || (files != nullptr && files->typed)) bar.Disable();
    SearchView view(MakePrinter(), search_.patterns().names().size(), target_.origins(), output_,
                    bar);
    const InputCallbacks callbacks =
        files != nullptr ? view.FollowInputs(files->inputs.size()) : InputCallbacks();
    const absl::Status status =
        search_.Run([&](StreamSink& sink) { return files->inputs.Read(sink, callbacks); },
                    [&view](const v1::SearchResponse& event) { return view.Show(event); });
    bar.Disable();
    if (IsClosedPipe(status) && view.input_failed()) return ExitStatus::kError;
    MPC_RETURN_IF_ERROR(status);
    return Conclude(view.plan(), view.summary(), view.input_failed());
  }

  absl::StatusOr<ExitStatus> Conclude(const v1::Plan& plan, const v1::Summary& summary,
                                      bool input_failed) {
    if (flags_.request.explain()) {
      MPC_RETURN_IF_ERROR(PrintResult(ReportPlan(plan)));
      return input_failed ? ExitStatus::kError : ExitStatus::kSuccess;
    }
    // A zero would pass for an answer about the file that could not be read.
    if (arguments_.Has(flag::kCount) && (summary.matches() > 0 || !input_failed)) {
      output_.Write(Cat(summary.matches(), "\n"));
    }
    // A reader that has gone does not change whether there was a match.
    if (const absl::Status flushed = output_.Flush(); !IsClosedPipe(flushed)) {
      MPC_RETURN_IF_ERROR(flushed);
    }
    if (arguments_.Has(flag::kStats)) PrintAside(ReportStats(plan, summary, ReportFormat::kTable));
    if (stats_file_.is_open()) {
      MPC_RETURN_IF_ERROR(stats_file_.Write(ReportStats(plan, summary, ReportFormat::kJson)));
    }
    search_.patterns().WarnOfLineEnds(plan.format());
    if (input_failed) return ExitStatus::kError;
    if (summary.matches() > 0) return ExitStatus::kSuccess;
    if (const auto hint = search_.HintAtNoMatch(plan.format())) PrintMessage(*hint);
    return ExitStatus::kNoMatch;
  }

  const Arguments& arguments_;
  PreparedSearch search_;
  const SearchFlags& flags_ = search_.flags();
  SearchTarget& target_ = search_.target();
  File stats_file_;
  Output output_ = StandardOutput();
};

}  // namespace

absl::StatusOr<ExitStatus> RunSubmit(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(SearchFlags flags, ReadSearchFlags(arguments));
  MPC_RETURN_IF_ERROR(StartTimeout(arguments));
  return Submission(arguments, std::move(flags)).Run();
}

}  // namespace mpcmatch
