#include "mpcctl/submit.h"

#include <limits>

#include "embedded/embedded.h"
#include "mpcctl/connect.h"
#include "mpcctl/count_printer.h"
#include "mpcctl/reports.h"
#include "mpcctl/search_flags.h"
#include "mpcctl/search_patterns.h"
#include "mpcctl/search_view.h"
#include "mpcctl/stats_file.h"
#include "mpcctl/text_source.h"

namespace mpcmatch {
namespace {

// More than any host has use for, and few enough to start.
constexpr uint64_t kMaxEmbeddedWorkers = 256;
constexpr uint64_t kMaxEmbeddedThreads = 1024;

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
    const bool needs_format = SearchPatterns::NeedsFormat(arguments_, flags_);
    if (!needs_format) MPC_RETURN_IF_ERROR(patterns_.Read(arguments_, flags_, /*raw_text=*/false));
    MPC_RETURN_IF_ERROR(ChooseSearcher());
    MPC_RETURN_IF_ERROR(OpenText());
    if (needs_format) {
      MPC_ASSIGN_OR_RETURN(const v1::Format format, FindFormat());
      MPC_RETURN_IF_ERROR(patterns_.Read(arguments_, flags_, format == v1::FORMAT_RAW));
    }
    MPC_RETURN_IF_ERROR(PrepareCountsByFile());
    MPC_RETURN_IF_ERROR(OpenStats());
    return Search();
  }

 private:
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

  // In the other formats a file is one section, and the server's counts are those of the files.
  absl::Status PrepareCountsByFile() {
    if (flags_.request.count_by() != v1::COUNT_BY_SECTION) return absl::OkStatus();
    MPC_ASSIGN_OR_RETURN(const v1::Format format, FindFormat());
    if (format != v1::FORMAT_FASTA && format != v1::FORMAT_FASTQ) return absl::OkStatus();
    if (!files_) {
      return absl::InvalidArgumentError(
          "a dataset of sequences does not keep the names of its files; use --count-by record or "
          "--records, or search the files");
    }
    file_starts_ = &files_->TrackFiles();
    return absl::OkStatus();
  }

  absl::Status OpenStats() {
    if (!arguments_.Has(flag::kStatsJson)) return absl::OkStatus();
    std::vector<std::string> inputs = flags_.paths;
    if (files_ && inputs.empty()) inputs.emplace_back("-");
    inputs.insert(inputs.end(), flags_.pattern_paths.begin(), flags_.pattern_paths.end());
    MPC_ASSIGN_OR_RETURN(stats_file_, OpenStatsFile(arguments_.Text(flag::kStatsJson), inputs));
    return absl::OkStatus();
  }

  bool WantsNoMatch() const {
    return flags_.request.has_limit() && flags_.request.limit() == 0 && !flags_.request.explain();
  }

  std::unique_ptr<Printer> MakePrinter() {
    const v1::SearchRequest& request = flags_.request;
    if (request.count_only() || request.explain()) return nullptr;
    flags_.print_options.patterns = patterns_.names();
    if (request.count_by() != v1::COUNT_BY_UNSPECIFIED) {
      return MakeCountPrinter(flags_.print_options, request.count_by(), file_starts_, output_);
    }
    return request.records() ? MakeRecordPrinter(flags_.print_options, output_)
                             : MakeMatchPrinter(flags_.print_options, output_);
  }

  absl::StatusOr<ExitStatus> Search() {
    ProgressBar bar;
    if (arguments_.Has(flag::kQuiet)) bar.Disable();
    SearchView view(MakePrinter(), patterns_.names().size(), output_, bar);
    v1::SearchRequest request = flags_.request;
    SearchInput input = patterns_.input();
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
    patterns_.WarnOfLineEnds(plan.format());
    if (summary.matches() > 0) return ExitStatus::kSuccess;
    if (!arguments_.Has(flag::kQuiet) && !WantsNoMatch()) {
      if (const auto hint = patterns_.HintAtNoMatch(plan.format())) PrintMessage(*hint);
    }
    return ExitStatus::kNoMatch;
  }

  const Arguments& arguments_;
  SearchFlags flags_;
  SearchPatterns patterns_;
  std::optional<TextSource> files_;                      // Absent for a dataset.
  const std::vector<FileStart>* file_starts_ = nullptr;  // Set if sequences are counted by file.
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
