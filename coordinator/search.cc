#include "coordinator/search.h"

#include <algorithm>
#include <vector>

#include "common/algorithms/planner.h"
#include "common/base/log.h"
#include "common/base/random_id.h"
#include "common/pattern/parser.h"
#include "common/text/utf8.h"
#include "coordinator/ingest.h"
#include "coordinator/job.h"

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
      !v1::Strand_IsValid(request.strand()) || !v1::Algorithm_IsValid(request.algorithm())) {
    return absl::InvalidArgumentError(
        "the syntax, case, strand or algorithm is not one known here");
  }
  MPC_RETURN_IF_ERROR(CheckFieldsAreKnown(request));
  if (request.whole_lines() && !request.records()) {
    return absl::InvalidArgumentError("whole_lines needs records");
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

// With no worker up, nothing is known that should sway the planner.
uint64_t TotalMemory(const Members& members) {
  uint64_t total = members.empty() ? UINT64_MAX : 0;
  for (const auto& [id, member] : members) total += std::min(member.memory_limit, ~total);
  return total;
}

class SearchHandler {
 public:
  SearchHandler(Cluster& cluster, const SearchCall& call, std::string_view source,
                JobTable::Entry& entry)
      : cluster_(cluster),
        call_(call),
        request_(call.request),
        source_(source),
        entry_(entry),
        text_(call.dataset) {}

  absl::Status Run() {
    IngestOptions options{.format = request_.format(), .block_size = request_.block_size()};
    if (text_ != nullptr) options = {text_->facts.format, text_->facts.layout.block_size};
    MPC_ASSIGN_OR_RETURN(options, Resolve(options));
    MPC_ASSIGN_OR_RETURN(patterns_, QueryPatterns::Parse(request_, {&source_, 1}, options.format,
                                                         cluster_.SpoolFolder()));
    const bool needs_utf8 = options.format != v1::FORMAT_RAW &&
                            std::ranges::any_of(source_, [](uint8_t byte) { return byte >= 0x80; });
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
    const Setting setting{layout, TotalMemory(cluster_.Up())};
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
    const Subplan& first = plan_.front();
    const Subplan& last = plan_.back();
    const Layout& layout = text_->facts.layout;
    v1::SearchResponse response;
    v1::Plan& plan = *response.mutable_plan();
    plan.set_job_id(entry_.id());
    plan.set_algorithm(std::string(NameOf(first.root.algorithm)));
    plan.set_reason(
        first.root.algorithm == last.root.algorithm
            ? first.reason
            : Cat(first.reason, "; the minus strand uses ", NameOf(last.root.algorithm)));
    plan.set_format(text_->facts.format);
    plan.set_text_size(layout.text_size);
    plan.set_block_size(layout.block_size);
    plan.set_machines(layout.machines());
    plan.set_pattern_size(patterns_.set().ElementsOf(0).size());
    return Emit(response);
  }

  absl::Status WarnOfEncodings() {
    Utf8Validator pattern;
    pattern.Feed(source_);
    if (pattern.valid() && text_->facts.valid_utf8) return absl::OkStatus();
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
    Job job({cluster_, *text_, request_, patterns_, entry_, emit, call_.cancellation},
            std::move(plan_));
    absl::StatusOr<v1::Summary> summary = job.Run();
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
  const std::string_view source_;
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
  const std::string& head = call.request.pattern();
  const std::string joined = head.empty() ? "" : Cat(head, call.input.pattern);
  const std::string_view source = head.empty() ? call.input.pattern : joined;

  JobTable::Entry entry(jobs, call.cancellation);
  if (call.request.explain()) return SearchHandler(cluster, call, source, entry).Run();
  MPC_RETURN_IF_ERROR(entry.Open(call.request.dataset(), source));
  absl::Status status = SearchHandler(cluster, call, source, entry).Run();
  if (!status.ok()) LogInfo("job ", entry.id(), ": ", status.message());
  entry.Close(status);
  return status;
}

}  // namespace mpcmatch
