#include "mpcctl/submit.h"

#include <algorithm>
#include <limits>

#include "common/base/thread_pool.h"
#include "common/kernels/vector_width.h"
#include "embedded/embedded.h"
#include "mpcctl/connect.h"
#include "mpcctl/count_printer.h"
#include "mpcctl/reports.h"
#include "mpcctl/search_flags.h"
#include "mpcctl/search_patterns.h"
#include "mpcctl/search_target.h"
#include "mpcctl/search_view.h"
#include "mpcctl/stats_file.h"

namespace mpcmatch {
namespace {

// More than any host has use for, and few enough to start.
constexpr uint64_t kMaxEmbeddedWorkers = 256;
constexpr uint64_t kMaxEmbeddedThreads = 1024;

absl::StatusOr<EmbeddedOptions> ReadEmbeddedOptions(const Arguments& arguments) {
  MPC_RETURN_IF_ERROR(
      arguments.Forbid({&flag::kTokenFile, &flag::kTlsCa, &flag::kTlsCert, &flag::kTlsKey},
                       "has no effect without a cluster; name one with --coordinator"));
  EmbeddedOptions options;
  MPC_ASSIGN_OR_RETURN(options.workers, arguments.Number(flag::kWorkers, 1, kMaxEmbeddedWorkers));
  MPC_ASSIGN_OR_RETURN(options.threads, arguments.Number(flag::kThreads, 1, kMaxEmbeddedThreads));
  MPC_ASSIGN_OR_RETURN(options.memory_limit,
                       arguments.Size(flag::kMemoryLimit, 1, std::numeric_limits<int64_t>::max()));
  return options;
}

// One run of `submit`. The steps that can fail at once come before those that can wait.
class Submission {
 public:
  Submission(const Arguments& arguments, SearchFlags flags)
      : arguments_(arguments), flags_(std::move(flags)) {}

  absl::StatusOr<ExitStatus> Run() {
    const bool needs_format = SearchPatterns::NeedsFormat(arguments_, flags_);
    if (!needs_format) MPC_RETURN_IF_ERROR(patterns_.Read(arguments_, flags_, /*raw_text=*/false));
    MPC_RETURN_IF_ERROR(ChooseSearcher());
    MPC_RETURN_IF_ERROR(target_.Open(client_.get(), threads_));
    if (needs_format) {
      MPC_ASSIGN_OR_RETURN(const bool raw_text, target_.IsAllRaw());
      MPC_RETURN_IF_ERROR(patterns_.Read(arguments_, flags_, raw_text));
    }
    MPC_RETURN_IF_ERROR(target_.CheckContext());
    MPC_RETURN_IF_ERROR(target_.PrepareNaming());
    MPC_RETURN_IF_ERROR(OpenStats());
    if (target_.IsMostlyOpeningFiles()) AvoidVectorsThatSlowTheClock();
    return Search();
  }

 private:
  absl::Status ChooseSearcher() {
    if (!NamesCoordinator(arguments_) && !arguments_.Has(flag::kDataset)) {
      MPC_ASSIGN_OR_RETURN(const EmbeddedOptions options, ReadEmbeddedOptions(arguments_));
      embedded_ = MakeEmbeddedCluster(options);
      if (options.threads > 0) threads_ = options.threads * std::max<size_t>(options.workers, 1);
      return absl::OkStatus();
    }
    MPC_RETURN_IF_ERROR(arguments_.Forbid(
        {&flag::kWorkers, &flag::kThreads, &flag::kMemoryLimit},
        "has no effect on a cluster; drop it, or search files without --coordinator and "
        "MPC_COORDINATOR"));
    MPC_ASSIGN_OR_RETURN(client_, Connect(arguments_));
    return absl::OkStatus();
  }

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
    flags_.print_options.patterns = patterns_.names();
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
    SearchView view(MakePrinter(), patterns_.names().size(), target_.origins(), output_, bar);
    v1::SearchRequest request = flags_.request;
    SearchInput input = patterns_.input();
    if (files != nullptr && flags_.WantsNoMatch()) {
      request.set_text("");
    } else if (files != nullptr) {
      input.stream = [files, callbacks = view.FollowInputs(files->inputs.size())](
                         StreamSink& sink) { return files->inputs.Read(sink, callbacks); };
    }
    Searcher& searcher = client_ != nullptr ? *client_ : *embedded_;
    const absl::Status status = searcher.Search(
        request, input, [&view](const v1::SearchResponse& event) { return view.Show(event); });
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
    patterns_.WarnOfLineEnds(plan.format());
    if (input_failed) return ExitStatus::kError;
    if (summary.matches() > 0) return ExitStatus::kSuccess;
    if (!arguments_.Has(flag::kQuiet) && !arguments_.Has(flag::kNoWarnings) &&
        !flags_.WantsNoMatch()) {
      if (const auto hint = patterns_.HintAtNoMatch(plan.format())) PrintMessage(*hint);
    }
    return ExitStatus::kNoMatch;
  }

  const Arguments& arguments_;
  SearchFlags flags_;
  SearchPatterns patterns_;
  SearchTarget target_{arguments_, flags_, patterns_};
  size_t threads_ = AvailableThreads();  // For reading.
  // One of these two runs the search.
  std::unique_ptr<Client> client_;
  std::unique_ptr<Searcher> embedded_;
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
