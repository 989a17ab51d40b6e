#include "mpcctl/submit.h"

#include <limits>

#include "common/text/pattern_file.h"
#include "embedded/embedded.h"
#include "mpcctl/connect.h"
#include "mpcctl/regex_hint.h"
#include "mpcctl/reports.h"
#include "mpcctl/search_flags.h"
#include "mpcctl/search_view.h"
#include "mpcctl/stats_file.h"
#include "mpcctl/text_source.h"

namespace mpcmatch {
namespace {

// More than any host has use for, and few enough to start.
constexpr uint64_t kMaxEmbeddedWorkers = 256;
constexpr uint64_t kMaxEmbeddedThreads = 1024;
// A longer pattern is left to the coordinator, which reads it anyway.
constexpr size_t kMaxLocallyCheckedPattern = kMiB;

absl::StatusOr<std::unique_ptr<Searcher>> StartEmbedded(const Arguments& arguments) {
  MPC_RETURN_IF_ERROR(
      arguments.Forbid({&flag::kTokenFile, &flag::kTlsCa, &flag::kTlsCert, &flag::kTlsKey},
                       "has no effect without a cluster; name one with --coordinator"));
  EmbeddedOptions options;
  MPC_ASSIGN_OR_RETURN(options.workers, arguments.Number(flag::kWorkers, 1, kMaxEmbeddedWorkers));
  MPC_ASSIGN_OR_RETURN(options.threads, arguments.Number(flag::kThreads, 1, kMaxEmbeddedThreads));
  MPC_ASSIGN_OR_RETURN(options.memory_limit,
                       arguments.Size(flag::kMemoryLimit, 1, std::numeric_limits<int64_t>::max()));
  return MakeEmbeddedCluster(options);
}

// One run of `submit`. The steps that can fail at once come before those that can wait.
class Submission {
 public:
  Submission(const Arguments& arguments, SearchFlags flags)
      : arguments_(arguments), flags_(std::move(flags)) {}

  absl::StatusOr<ExitStatus> Run() {
    // Only a fixed pattern's file is read in a way that depends on the format of the text.
    const bool needs_format = !flags_.pattern && flags_.pattern_options.syntax == Syntax::kFixed;
    if (!needs_format) MPC_RETURN_IF_ERROR(ReadPattern(/*raw_text=*/false));
    MPC_RETURN_IF_ERROR(ChooseSearcher());
    MPC_RETURN_IF_ERROR(OpenText());
    if (needs_format) {
      MPC_ASSIGN_OR_RETURN(const v1::Format format, FindFormat());
      MPC_RETURN_IF_ERROR(ReadPattern(format == v1::FORMAT_RAW));
    }
    MPC_RETURN_IF_ERROR(OpenStats());
    return Search();
  }

 private:
  absl::Status ReadPattern(bool raw_text) {
    if (flags_.pattern) {
      pattern_.bytes = *flags_.pattern;
    } else {
      MPC_ASSIGN_OR_RETURN(pattern_, ReadPatternFile(arguments_.Text(flag::kPatternFile),
                                                     {.syntax = flags_.pattern_options.syntax,
                                                      .raw_text = raw_text,
                                                      .encoding = arguments_.Text(flag::kEncoding),
                                                      .on_warning = PrintWarning}));
    }
    if (pattern_.bytes.size() > kMaxLocallyCheckedPattern) return absl::OkStatus();
    const auto fault = CheckPatterns({&pattern_.bytes, 1}, flags_.pattern_options);
    if (!fault) return absl::OkStatus();
    const std::optional<std::string> hint = Hint();
    if (!hint) return fault->error;
    return {fault->error.code(), Cat(fault->error.message(), "; ", *hint)};
  }

  std::optional<std::string> Hint() const {
    if (flags_.pattern_options.syntax != Syntax::kWildcard) return std::nullopt;
    return RegexHint(pattern_.bytes);
  }

  absl::Status ChooseSearcher() {
    if (!NamesCoordinator(arguments_) && !arguments_.Has(flag::kDataset)) {
      MPC_ASSIGN_OR_RETURN(embedded_, StartEmbedded(arguments_));
      return absl::OkStatus();
    }
    MPC_RETURN_IF_ERROR(arguments_.Forbid(
        {&flag::kWorkers, &flag::kThreads, &flag::kMemoryLimit},
        "has no effect on a cluster; drop it, or search files without --coordinator and "
        "MPC_COORDINATOR"));
    MPC_ASSIGN_OR_RETURN(client_, Connect(arguments_));
    return absl::OkStatus();
  }

  absl::Status OpenText() {
    if (arguments_.Has(flag::kDataset)) return absl::OkStatus();
    MPC_ASSIGN_OR_RETURN(files_, TextSource::Open(arguments_, flags_.paths));
    flags_.request.set_format(files_->format());
    flags_.request.set_block_size(files_->block_size());
    return absl::OkStatus();
  }

  absl::StatusOr<v1::Format> FindFormat() const {
    if (files_) return files_->format();
    MPC_ASSIGN_OR_RETURN(const v1::ListDatasetsResponse list, client_->ListDatasets());
    for (const v1::Dataset& dataset : list.datasets()) {
      if (dataset.name() == flags_.request.dataset()) return dataset.format();
    }
    return v1::FORMAT_RAW;  // Any file will do for it, and the search reports the missing dataset.
  }

  absl::Status OpenStats() {
    if (!arguments_.Has(flag::kStatsJson)) return absl::OkStatus();
    std::vector<std::string> inputs = flags_.paths;
    if (files_ && inputs.empty()) inputs.emplace_back("-");
    if (!flags_.pattern) inputs.push_back(arguments_.Text(flag::kPatternFile));
    MPC_ASSIGN_OR_RETURN(stats_file_, OpenStatsFile(arguments_.Text(flag::kStatsJson), inputs));
    return absl::OkStatus();
  }

  bool WantsNoMatch() const {
    return flags_.request.has_limit() && flags_.request.limit() == 0 && !flags_.request.explain();
  }

  std::unique_ptr<Printer> MakePrinter() {
    const v1::SearchRequest& request = flags_.request;
    if (request.count_only() || request.explain()) return nullptr;
    flags_.print_options.pattern = pattern_.bytes;
    return request.records() ? MakeRecordPrinter(flags_.print_options, output_)
                             : MakeMatchPrinter(flags_.print_options, output_);
  }

  absl::StatusOr<ExitStatus> Search() {
    ProgressBar bar;
    if (arguments_.Has(flag::kQuiet)) bar.Disable();
    SearchView view(MakePrinter(), output_, bar);
    v1::SearchRequest request = flags_.request;
    SearchInput input = {.pattern = pattern_.bytes};
    if (files_ && WantsNoMatch()) {
      request.set_text("");
    } else if (files_) {
      input.text = files_->Writer(bar, "reading");
    }
    Searcher& searcher = client_ != nullptr ? *client_ : *embedded_;
    MPC_RETURN_IF_ERROR(searcher.Search(
        request, input, [&view](const v1::SearchResponse& event) { return view.Show(event); }));
    bar.Disable();
    return Conclude(view.plan(), view.summary());
  }

  absl::StatusOr<ExitStatus> Conclude(const v1::Plan& plan, const v1::Summary& summary) {
    if (flags_.request.explain()) {
      MPC_RETURN_IF_ERROR(PrintResult(ReportPlan(plan)));
      return ExitStatus::kSuccess;
    }
    if (arguments_.Has(flag::kCount)) output_.Write(Cat(summary.matches(), "\n"));
    // A reader that has gone does not change whether there was a match.
    if (const absl::Status flushed = output_.Flush(); !IsClosedPipe(flushed)) {
      MPC_RETURN_IF_ERROR(flushed);
    }
    if (arguments_.Has(flag::kStats)) PrintAside(ReportStats(plan, summary, ReportFormat::kTable));
    if (stats_file_.is_open()) {
      MPC_RETURN_IF_ERROR(stats_file_.Write(ReportStats(plan, summary, ReportFormat::kJson)));
    }
    if (summary.matches() > 0) return ExitStatus::kSuccess;
    if (!arguments_.Has(flag::kQuiet) && !WantsNoMatch()) ExplainNoMatch(plan);
    return ExitStatus::kNoMatch;
  }

  void ExplainNoMatch(const v1::Plan& plan) const {
    const Syntax syntax = flags_.pattern_options.syntax;
    const bool bytewise =
        syntax == Syntax::kHex ||
        pattern_.bytes.find(syntax == Syntax::kFixed ? "\n" : "\\n") != std::string_view::npos;
    if (const auto hint = Hint()) {
      PrintMessage(*hint);
    } else if (bytewise && plan.format() != v1::FORMAT_RAW) {
      PrintMessage("hint: no match includes a line end; to search byte for byte, use --format raw");
    }
  }

  const Arguments& arguments_;
  SearchFlags flags_;
  Spool::Contents pattern_;
  std::optional<TextSource> files_;  // Absent for a dataset.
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
