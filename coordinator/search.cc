#include "coordinator/search.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "common/algorithms/planner.h"
#include "common/base/log.h"
#include "common/base/random_id.h"
#include "common/pattern/parser.h"
#include "common/text/utf8.h"
#include "coordinator/ingest.h"
#include "coordinator/job.h"
#include "coordinator/plan_description.h"

namespace mpcmatch {
namespace {

// Below this, even a job whose memory grows with the text is too small to have to take turns.
constexpr uint64_t kHeavyTextSize = 4 * kMiB;

bool AgreesWith(const v1::SearchRequest& request, const TextFacts& facts) {
  return (request.format() == v1::FORMAT_UNSPECIFIED || request.format() == facts.format) &&
         (request.block_size() == 0 || request.block_size() == facts.layout.block_size);
}

absl::Status CheckRequest(const SearchCall& call) {
  const v1::SearchRequest& request = call.request;
  if (!v1::Syntax_IsValid(request.syntax()) || !v1::LetterCase_IsValid(request.letter_case()) ||
      !v1::Strand_IsValid(request.strand()) || !v1::Algorithm_IsValid(request.algorithm()) ||
      !v1::CountBy_IsValid(request.count_by())) {
    return absl::InvalidArgumentError(
        "the syntax, case, strand, algorithm or way of counting is not one known here");
  }
  MPC_RETURN_IF_ERROR(CheckFieldsAreKnown(request));
  if (request.whole_lines() && !SelectsRecords(request)) {
    return absl::InvalidArgumentError("whole_lines needs records");
  }
  if ((!request.pattern().empty() || !call.input.pattern.empty()) &&
      (!request.patterns().empty() || !call.input.patterns.empty())) {
    return absl::InvalidArgumentError("give pattern or patterns, not both");
  }
  if (request.count_only() && request.count_by() != v1::COUNT_BY_UNSPECIFIED) {
    return absl::InvalidArgumentError("give count_only or count_by, not both");
  }
  if (call.dataset != nullptr && !AgreesWith(request, call.dataset->facts)) {
    return absl::InvalidArgumentError("a dataset keeps the format and block size of its load");
  }
  if (request.text_limit() > kMiB) return absl::InvalidArgumentError("text_limit is over 1 MiB");
  if (call.dataset != nullptr && (!request.text().empty() || call.input.text != nullptr)) {
    return absl::InvalidArgumentError("give a dataset or a text to search, not both");
  }
  return absl::OkStatus();
}

bool IsAsciiOnly(std::string_view source) {
  return std::reduce(source.begin(), source.end(), uint8_t{0}, std::bit_or<uint8_t>()) < 0x80;
}

class SearchHandler {
 public:
  SearchHandler(Cluster& cluster, const SearchCall& call, const PatternSources& sources,
                JobTable::Entry& entry)
      : cluster_(cluster),
        call_(call),
        request_(call.request),
        sources_(sources),
        entry_(entry),
        text_(call.dataset) {}

  absl::Status Run() {
    IngestOptions options{.format = request_.format(), .block_size = request_.block_size()};
    if (text_ != nullptr) options = {text_->facts.format, text_->facts.layout.block_size};
    MPC_ASSIGN_OR_RETURN(options, Resolve(options));
    MPC_ASSIGN_OR_RETURN(patterns_, QueryPatterns::Parse(request_, sources_, options.format,
                                                         cluster_.SpoolFolder()));
    const bool needs_utf8 =
        options.format != v1::FORMAT_RAW && !std::ranges::all_of(sources_.all(), IsAsciiOnly);
    if (text_ == nullptr) {
      options.check_utf8 = needs_utf8;
      options.measure_only = request_.explain();
      MPC_RETURN_IF_ERROR(StoreText(options));
    }
    MPC_RETURN_IF_ERROR(PlanFor(text_->facts.layout));
    MPC_RETURN_IF_ERROR(EmitPlan());
    if (needs_utf8 && text_->facts.layout.text_size > 0) MPC_RETURN_IF_ERROR(WarnOfEncodings());
    return request_.explain() ? absl::OkStatus() : RunJob();
  }

 private:
  absl::Status PlanFor(const Layout& layout) {
    const Setting setting = SettingOf(cluster_, layout);
    MPC_ASSIGN_OR_RETURN(
        plan_, MakePlan(patterns_.set(), setting, static_cast<Algorithm>(request_.algorithm())));
    return absl::OkStatus();
  }

  absl::Status StoreText(const IngestOptions& options) {
    if (request_.algorithm() != v1::ALGORITHM_AUTO) {
      MPC_RETURN_IF_ERROR(PlanFor({options.block_size, options.block_size}));
    }
    const TextWriter write = [this](TextSink& sink) {
      if (!request_.text().empty()) {
        MPC_RETURN_IF_ERROR(sink.StartSection("text"));
        MPC_RETURN_IF_ERROR(sink.Append(request_.text()));
      }
      return call_.input.text == nullptr ? absl::OkStatus() : call_.input.text(sink);
    };
    MPC_ASSIGN_OR_RETURN(text_, Ingest(cluster_, options, write, call_.cancellation));
    return absl::OkStatus();
  }

  absl::Status EmitPlan() {
    v1::SearchResponse response;
    *response.mutable_plan() = DescribePlan(plan_, patterns_, text_->facts);
    response.mutable_plan()->set_job_id(entry_.id());
    return Emit(response);
  }

  absl::Status WarnOfEncodings() {
    if (std::ranges::all_of(sources_.all(), IsValidUtf8) && text_->facts.valid_utf8)
      return absl::OkStatus();
    v1::SearchResponse response;
    response.mutable_warning()->set_message(
        text_->facts.valid_utf8
            ? "the text is UTF-8 and the pattern is not, so matches may be missed; write the "
              "pattern in UTF-8"
            : "the pattern is not ASCII and the text is not valid UTF-8, so matches may be missed; "
              "name the text's code page with --encoding, as in --encoding latin1");
    return Emit(response);
  }

  absl::Status RunJob() {
    const bool heavy =
        text_->facts.layout.text_size > kHeavyTextSize && IsMemoryHeavy(plan_, patterns_.set());
    const std::string_view algorithm = NameOf(plan_.front().root.algorithm);
    MPC_RETURN_IF_ERROR(entry_.AwaitTurn(algorithm, heavy));
    LogInfo("job ", entry_.id(), ": started ", algorithm, " on ", text_->facts.layout.machines(),
            " machines");

    const EventHandler emit = [this](const v1::SearchResponse& response) { return Emit(response); };
    Job job({cluster_, *text_, request_, patterns_, entry_, emit, call_.cancellation});
    absl::StatusOr<v1::Summary> summary = job.Run(plan_);
    if (absl::IsUnavailable(summary.status()) || absl::IsDataLoss(summary.status())) {
      if (call_.dataset == nullptr) return summary.status();
      return Annotate(summary.status(), Cat("dataset ", Quote(request_.dataset())));
    }
    v1::SearchResponse response;
    MPC_ASSIGN_OR_RETURN(*response.mutable_summary(), std::move(summary));
    LogInfo("job ", entry_.id(), ": ", response.summary().matches(), " matches in ",
            response.summary().job_seconds(), " s");
    return Emit(response);
  }

  absl::Status Emit(const v1::SearchResponse& response) {
    MPC_RETURN_IF_ERROR(call_.cancellation.status());
    entry_.SetDelivering(true);
    absl::Status status = call_.emit(response);
    entry_.SetDelivering(false);
    return status;
  }

  Cluster& cluster_;
  const SearchCall& call_;
  const v1::SearchRequest& request_;
  const PatternSources& sources_;
  JobTable::Entry& entry_;
  std::shared_ptr<StoredText> text_;
  QueryPatterns patterns_;
  Plan plan_;
};

}  // namespace

absl::Status CheckFieldsAreKnown(const google::protobuf::Message& request) {
  const auto& unknown = request.GetReflection()->GetUnknownFields(request);
  if (unknown.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      Cat("field ", unknown.field(0).number(), " of ", request.GetTypeName(),
          " is unknown to this release; leave it unset, or upgrade the cluster"));
}

absl::Status ServeSearch(Cluster& cluster, JobTable& jobs, const SearchCall& call) {
  MPC_RETURN_IF_ERROR(CheckRequest(call));
  const PatternSources sources(call.request, call.input);
  JobTable::Entry entry(jobs, call.cancellation);
  if (call.request.explain()) return SearchHandler(cluster, call, sources, entry).Run();
  MPC_RETURN_IF_ERROR(entry.Open(call.request.dataset(), sources.all().front()));
  absl::Status status = SearchHandler(cluster, call, sources, entry).Run();
  if (!status.ok()) LogInfo("job ", entry.id(), ": ", status.message());
  entry.Close(status);
  return status;
}

}  // namespace mpcmatch
