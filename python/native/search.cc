#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <utility>

#include "mpcctl/arguments/prepared_search.h"
#include "mpcctl/output/count_printer.h"
#include "mpcctl/output/reports.h"
#include "mpcctl/output/search_view.h"
#include "python/native/work.h"

namespace mpcmatch::python {
namespace {

// Passes a text on to a search, and tells its readers when the call is stopped.
class SearchSink final : public StreamSink {
 public:
  SearchSink(StreamSink& sink, Cancellation& cancellation)
      : sink_(sink), on_stop_(cancellation, [&sink, &cancellation] {
          sink.stop().Cancel(cancellation.status());
        }) {}

  absl::Status StartSection(std::string_view name) override { return sink_.StartSection(name); }
  absl::Status Append(std::string_view bytes) override { return sink_.Append(bytes); }
  absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                            std::string_view bytes) override {
    // A file that shrinks then fails the search. SIGBUS would end the whole notebook.
    if (mapping != nullptr) mapping->ReadZerosOnFault();
    return sink_.AppendMapped(mapping, bytes);
  }
  absl::Status SetFormat(v1::Format format) override { return sink_.SetFormat(format); }
  absl::Status Pause() override { return sink_.Pause(); }
  Cancellation& stop() override { return sink_.stop(); }
  absl::StatusOr<Candidates> SearchAhead(v1::Format format, const Block& block,
                                         const InOrder& in_order) override {
    return sink_.SearchAhead(format, block, in_order);
  }

 private:
  StreamSink& sink_;
  const Cancellation::Subscription on_stop_;
};

// Takes the place of mpcctl's printers of matches and records.
class RowCollector final : public Printer {
 public:
  RowCollector(const RowSetting& setting, Call& call) : setting_(setting), call_(call) {}

  void Print(const v1::MatchBatch& batch) override {
    call_.AddRows([&](Rows& rows) { rows.Add(batch, setting_); });
  }
  void Continue(const v1::LinePart& part) override {
    call_.AddRows([&](Rows& rows) { rows.Continue(part); });
  }

 private:
  const RowSetting setting_;
  Call& call_;
};

// One search, from its opening to its report.
class SearchRun {
 public:
  SearchRun(const SearchOrder& order, SearchFlags flags, Call& call)
      : client_(order.client),
        call_(call),
        search_(order.arguments, std::move(flags), PythonSurroundings(order, call)) {}

  absl::StatusOr<std::string> Run() {
    MPC_RETURN_IF_ERROR(search_.Open());
    MPC_RETURN_IF_ERROR(call_.cancellation().status());
    call_.MarkOpened();
    const v1::SearchRequest& request = search_.flags().request;
    File counts;
    if (request.count_by() != v1::COUNT_BY_UNSPECIFIED) {
      counts = File(memfd_create("mpcmatch counts", MFD_CLOEXEC), "the counts");
      if (!counts.is_open()) return ErrnoError(errno, counts.path());
    }
    Output output(counts.descriptor(), counts.path());
    ProgressBar bar;
    bar.Disable();
    SearchView view(MakePrinter(output), search_.patterns().names().size(),
                    search_.target().origins(), output, bar);
    MPC_RETURN_IF_ERROR(
        search_.Run([this](StreamSink& sink) { return ReadFiles(sink); },
                    [&](const v1::SearchResponse& event) { return Handle(event, view); }));
    if (request.explain()) return ReportPlan(view.plan());

    Advise(view);
    std::string report = ReportStats(view.plan(), view.summary(), ReportFormat::kJson);
    if (!counts.is_open()) return report;
    MPC_RETURN_IF_ERROR(output.Flush());
    lseek(counts.descriptor(), 0, SEEK_SET);
    MPC_ASSIGN_OR_RETURN(const std::string rows, counts.ReadAll());
    return report + rows;
  }

 private:
  static PreparedSearch::Surroundings PythonSurroundings(const SearchOrder& order, Call& call) {
    PreparedSearch::Surroundings surroundings = {
        .on_warning = [&call](std::string_view message) { call.Warn(message); },
        .cancellation = &call.cancellation()};
    if (order.client != nullptr) surroundings.connect = [&order] { return order.client; };
    return surroundings;
  }

  std::unique_ptr<Printer> MakePrinter(Output& counts) {
    const SearchFlags& flags = search_.flags();
    if (!flags.PrintsRows()) return nullptr;
    if (flags.request.count_by() != v1::COUNT_BY_UNSPECIFIED) {
      return MakeCountPrinter(flags.print_options, flags.request.count_by(), counts);
    }
    return std::make_unique<RowCollector>(
        RowSetting{flags.print_options, call_.text(), flags.request.records()}, call_);
  }

  absl::Status ReadFiles(StreamSink& sink) {
    const auto on_error = [this](const absl::Status& fault) {
      input_failed_ = true;
      call_.AddFault(fault);
    };
    SearchSink stoppable(sink, call_.cancellation());
    return search_.target().files()->inputs.Read(
        stoppable, {.on_warning = [this](std::string_view message) { call_.Warn(message); },
                    .on_error = on_error,
                    .origins = search_.target().origins()});
  }

  absl::Status Handle(const v1::SearchResponse& event, SearchView& view) {
    if (event.has_plan()) NoteJob(event.plan().job_id());
    if (event.has_warning()) {
      call_.Warn(event.warning().message());
    } else {
      MPC_RETURN_IF_ERROR(view.Show(event));
    }
    return call_.AwaitReader();
  }

  void NoteJob(uint64_t id) {
    if (client_ == nullptr) return;
    call_.SetJob(id, [client = client_, id] { client->Cancel(id).IgnoreError(); });
  }

  void Advise(const SearchView& view) {
    const v1::Format format = view.plan().format();
    search_.patterns().WarnOfLineEnds(format);
    if (input_failed_ || view.summary().matches() > 0) return;
    if (const auto hint = search_.HintAtNoMatch(format)) call_.Warn(*hint);
  }

  const std::shared_ptr<Client> client_;
  Call& call_;
  PreparedSearch search_;
  bool input_failed_ = false;
};

bool HasRelativePath(const Arguments& arguments) {
  return std::ranges::any_of(arguments.operands(), [](const std::string& operand) {
    return !operand.starts_with('/') && access(operand.c_str(), F_OK) == 0;
  });
}

}  // namespace

absl::StatusOr<std::string> Search(SearchOrder order, Call& call) {
  MPC_ASSIGN_OR_RETURN(SearchFlags flags,
                       ReadSearchFlags(order.arguments, std::move(order.listed_patterns)));
  MPC_ASSIGN_OR_RETURN(const auto timeout, order.arguments.Time(flag::kTimeout));
  if (timeout) call.SetTimeout(absl::FromChrono(*timeout));
  flags.listed_names = std::move(order.pattern_names);

  // Files are opened while Python reads the matches, and it may change its folder meanwhile. So
  // this thread, and those that it starts, keep a working folder of their own. A sandbox may forbid
  // that.
  const bool exposed = unshare(CLONE_FS) != 0 && HasRelativePath(order.arguments);
  std::error_code ignored;
  const std::filesystem::path folder = std::filesystem::current_path(ignored);
  absl::StatusOr<std::string> report = SearchRun(order, std::move(flags), call).Run();
  if (!exposed || std::filesystem::current_path(ignored) == folder) return report;
  return absl::FailedPreconditionError(
      "the working folder changed during a search of relative paths; give absolute ones");
}

}  // namespace mpcmatch::python
