#include "mpcctl/submit.h"

#include <algorithm>
#include <filesystem>
#include <limits>

#include "common/api/formats.h"
#include "common/base/thread_pool.h"
#include "common/kernels/vector_width.h"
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
// A scan for so few patterns takes less time than opening and reading small files does.
constexpr size_t kQuickPatterns = 100;
constexpr size_t kManyFiles = 1000;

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
    MPC_RETURN_IF_ERROR(OpenText());
    if (needs_format) {
      MPC_ASSIGN_OR_RETURN(const bool raw_text, IsAllRaw());
      MPC_RETURN_IF_ERROR(patterns_.Read(arguments_, flags_, raw_text));
    }
    MPC_RETURN_IF_ERROR(CheckContext());
    MPC_RETURN_IF_ERROR(PrepareNaming());
    MPC_RETURN_IF_ERROR(OpenStats());
    if (IsMostlyOpeningFiles()) AvoidVectorsThatSlowTheClock();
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

  absl::Status OpenText() {
    if (arguments_.Has(flag::kDataset)) return absl::OkStatus();
    const bool fastx = flags_.print_options.format == RowFormat::kFastx;
    const bool needs_format = SearchPatterns::NeedsFormat(arguments_, flags_);
    const InputOptions options{
        .hints = {.binary_pattern = flags_.request.syntax() == v1::SYNTAX_HEX,
                  .pattern_has_nul = patterns_.HaveNul(),
                  .wants_sequences =
                      fastx || arguments_.Has(flag::kIupac) || arguments_.Has(flag::kStrand)},
        .keep_empty = flags_.request.invert(),
        .copy_sequences = fastx,
        .may_want_sequences = needs_format || patterns_.MayBeSequences(),
        .compare_formats = needs_format,
        .threads = threads_};
    MPC_ASSIGN_OR_RETURN(files_, TextSource::Open(arguments_, flags_.paths, options));
    flags_.request.set_format(files_->format());
    flags_.request.set_block_size(files_->block_size);
    if (arguments_.Has(flag::kFiles) && files_->inputs.is_one_file()) flags_.request.set_limit(1);
    if (!WantsNoMatch()) return absl::OkStatus();
    // Nothing will be read, so a path that is missing has to be noticed here.
    for (const std::string& path : flags_.paths) {
      MPC_RETURN_IF_ERROR(Inputs::Open({path}, {.format = TextFormat::kRaw}).status());
    }
    return absl::OkStatus();
  }

  absl::StatusOr<v1::Format> FindFormat() const {
    if (files_) return files_->format();
    MPC_ASSIGN_OR_RETURN(const v1::ListDatasetsResponse list, client_->ListDatasets());
    for (const v1::Dataset& dataset : list.datasets()) {
      if (dataset.name() == flags_.request.dataset()) return dataset.format();
    }
    return v1::FORMAT_UNSPECIFIED;  // The search reports the missing dataset.
  }

  absl::StatusOr<bool> IsAllRaw() const {
    if (files_ && files_->inputs.formats_differ()) return false;
    MPC_ASSIGN_OR_RETURN(const v1::Format format, FindFormat());
    return format == v1::FORMAT_RAW || format == v1::FORMAT_UNSPECIFIED;
  }

  // Among files of lines, the others are listed by name as usual.
  absl::Status CheckContext() const {
    if (!flags_.print_options.groups_lines || (files_ && !files_->inputs.has_one_format())) {
      return absl::OkStatus();
    }
    MPC_ASSIGN_OR_RETURN(const v1::Format format, FindFormat());
    if (format == v1::FORMAT_LINES || format == v1::FORMAT_UNSPECIFIED) return absl::OkStatus();
    return arguments_.Forbid(
        {&flag::kAfter, &flag::kBefore, &flag::kContext},
        "needs a text of lines; drop it, or read the text with --format lines");
  }

  bool PrintsRows() const { return !flags_.request.count_only() && !flags_.request.explain(); }

  // The server knows only sections, which in FASTA and FASTQ are not files.
  absl::Status PrepareNaming() {
    Naming& naming = flags_.print_options.naming;
    const RowFormat rows = flags_.print_options.format;
    const bool by_file = flags_.request.count_by() == v1::COUNT_BY_SECTION;
    const bool shows_file =
        naming.with_file || rows == RowFormat::kJsonl || rows == RowFormat::kFastx;
    if (!by_file && !shows_file) return absl::OkStatus();
    if (files_) {
      if (PrintsRows() && flags_.request.count_by() != v1::COUNT_BY_PATTERN)
        origins_ = std::make_unique<SequenceOrigins>();
      naming.origins = origins_.get();
      return absl::OkStatus();
    }
    MPC_ASSIGN_OR_RETURN(const v1::Format format, FindFormat());
    naming.files_unknown = IsOfSequences(format);
    if (!naming.files_unknown || !(by_file || naming.with_file)) return absl::OkStatus();
    return absl::InvalidArgumentError(
        Cat("a dataset of sequences does not keep the names of its files; ",
            by_file ? "use --count-by record or --records" : "give -H to mpcctl load",
            ", or search the files"));
  }

  absl::Status OpenStats() {
    if (!arguments_.Has(flag::kStatsJson)) return absl::OkStatus();
    std::vector<std::string> inputs = flags_.paths;
    if (files_ && inputs.empty()) inputs.emplace_back("-");
    inputs.insert(inputs.end(), flags_.pattern_paths.begin(), flags_.pattern_paths.end());
    MPC_ASSIGN_OR_RETURN(stats_file_, OpenStatsFile(arguments_.Text(flag::kStatsJson), inputs));
    return absl::OkStatus();
  }

  bool IsMostlyOpeningFiles() const {
    const auto is_folder = [](const std::string& path) {
      std::error_code ignored;
      return std::filesystem::is_directory(path, ignored);
    };
    return patterns_.names().size() <= kQuickPatterns &&
           (flags_.paths.size() >= kManyFiles || std::ranges::any_of(flags_.paths, is_folder));
  }

  bool WantsNoMatch() const {
    return flags_.request.has_limit() && flags_.request.limit() == 0 && !flags_.request.explain();
  }

  std::unique_ptr<Printer> MakePrinter() {
    const v1::SearchRequest& request = flags_.request;
    if (!PrintsRows()) return nullptr;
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
    ProgressBar bar;
    if (arguments_.Has(flag::kQuiet) || (files_ && files_->typed)) bar.Disable();
    SearchView view(MakePrinter(), patterns_.names().size(), origins_.get(), output_, bar);
    v1::SearchRequest request = flags_.request;
    SearchInput input = patterns_.input();
    if (files_ && WantsNoMatch()) {
      request.set_text("");
    } else if (files_) {
      input.stream = [this, callbacks = view.FollowInputs(files_->inputs.size())](
                         StreamSink& sink) { return files_->inputs.Read(sink, callbacks); };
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
    if (!arguments_.Has(flag::kQuiet) && !arguments_.Has(flag::kNoWarnings) && !WantsNoMatch()) {
      if (const auto hint = patterns_.HintAtNoMatch(plan.format())) PrintMessage(*hint);
    }
    return ExitStatus::kNoMatch;
  }

  const Arguments& arguments_;
  SearchFlags flags_;
  SearchPatterns patterns_;
  std::optional<TextSource> files_;           // Absent for a dataset.
  std::unique_ptr<SequenceOrigins> origins_;  // Set if the output needs them.
  size_t threads_ = AvailableThreads();       // For reading.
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
