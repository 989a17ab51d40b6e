#include "coordinator/segment_search.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "common/algorithms/planner.h"
#include "common/base/log.h"
#include "common/wire/placement.h"
#include "coordinator/plan_description.h"

namespace mpcmatch {
namespace {

// Below this, even a job whose memory grows with the text is too small to have to take turns.
constexpr uint64_t kHeavyTextSize = 4 * kMiB;

// Whether workers would do the same for both. The algorithms that suit many texts have no stages.
bool RunAlike(const Subplan& one, const Subplan& other) {
  return one.root.algorithm == other.root.algorithm && one.whole_pattern == other.whole_pattern &&
         one.shortcuts == other.shortcuts && one.patterns == other.patterns;
}

}  // namespace

SegmentSearch::SegmentSearch(Cluster& cluster, const SearchCall& call,
                             const PatternSources& sources, JobTable::Entry& entry)
    : cluster_(cluster),
      call_(call),
      request_(call.request),
      sources_(sources),
      entry_(entry),
      emit_(std::bind_front(&SegmentSearch::Emit, this)),
      adviser_(call.request, sources.all()),
      patterns_(call.request, sources, cluster.SpoolFolder()) {}

absl::Status SegmentSearch::Start() {
  MPC_ASSIGN_OR_RETURN(const IngestOptions options, IngestOptionsFor(request_.format()));
  format_ = call_.dataset != nullptr ? call_.dataset->format : options.format;
  MPC_ASSIGN_OR_RETURN(const QueryPatterns* patterns, PatternsFor(format_));
  answer_.emplace(request_, *patterns, streamed(), entry_, emit_);
  if (call_.dataset != nullptr || request_.algorithm() == v1::ALGORITHM_AUTO) {
    return absl::OkStatus();
  }
  return PlanFor(format_, {options.block_size, options.block_size}).status();
}

absl::StatusOr<IngestOptions> SegmentSearch::IngestOptionsFor(v1::Format format) const {
  MPC_ASSIGN_OR_RETURN(IngestOptions options, Resolve({format, request_.block_size()}));
  options.check_utf8 = adviser_.NeedsUtf8Check(options.format);
  options.keep_empty = request_.invert() && options.format != v1::FORMAT_LINES;
  options.measure_only = request_.explain();
  return options;
}

absl::StatusOr<const QueryPatterns*> SegmentSearch::PatternsFor(v1::Format format,
                                                                uint64_t text_size) {
  return patterns_.For(format, text_size);
}

absl::StatusOr<Plan> SegmentSearch::PlanFor(v1::Format format, const Layout& layout) {
  MPC_ASSIGN_OR_RETURN(const QueryPatterns* patterns, PatternsFor(format, layout.text_size));
  return MakePlan(patterns->set(), SettingOf(cluster_, layout),
                  static_cast<Algorithm>(request_.algorithm()));
}

absl::Status SegmentSearch::Search(const std::shared_ptr<StoredText>& segment,
                                   LaterSegments later) {
  const TextFacts& facts = segment->facts;
  MPC_ASSIGN_OR_RETURN(const Plan plan, PlanFor(facts.format, facts.layout));
  MPC_RETURN_IF_ERROR(
      BeginSegment(facts, plan,
                   std::make_shared<TextFetcher>(cluster_, segment, answer_->next_origin(),
                                                 call_.cancellation)));
  return request_.explain() ? absl::OkStatus() : RunJob(*segment, plan, later);
}

absl::Status SegmentSearch::BeginSegment(const TextFacts& facts, const Plan& plan,
                                         std::shared_ptr<TextFetcher> fetcher) {
  if (!announced_) MPC_RETURN_IF_ERROR(Announce(facts, plan));
  if (facts.layout.text_size > 0) {
    MPC_RETURN_IF_ERROR(Warn(adviser_.OnText({facts.format, facts.histogram, facts.valid_utf8})));
  }
  MPC_ASSIGN_OR_RETURN(const QueryPatterns* patterns, PatternsFor(facts.format));
  if (patterns->folds_only_ascii()) MPC_RETURN_IF_ERROR(Warn(adviser_.OnUnfoldedLetters()));
  const bool several =
      streamed() || (call_.dataset != nullptr && call_.dataset->segments.size() > 1);
  if (!several) MPC_RETURN_IF_ERROR(Warn(adviser_.OnEndOfText()));
  answer_->BeginSegment(facts, std::move(fetcher));
  return absl::OkStatus();
}

absl::Status SegmentSearch::Finish() {
  shared_.attempt = nullptr;  // The limit may have come before its last segment.
  if (!announced_) {
    MPC_ASSIGN_OR_RETURN(const IngestOptions options, IngestOptionsFor(format_));
    const TextFacts nothing{.format = format_, .layout = {0, options.block_size}};
    MPC_ASSIGN_OR_RETURN(const Plan plan, PlanFor(format_, nothing.layout));
    MPC_RETURN_IF_ERROR(Announce(nothing, plan));
  }
  MPC_RETURN_IF_ERROR(Warn(adviser_.OnEndOfText()));
  return request_.explain() ? absl::OkStatus() : answer_->Finish();
}

absl::Status SegmentSearch::Announce(const TextFacts& facts, const Plan& plan) {
  announced_ = true;
  MPC_ASSIGN_OR_RETURN(const QueryPatterns* patterns, PatternsFor(facts.format));
  v1::SearchResponse response;
  *response.mutable_plan() = DescribePlan(plan, *patterns, facts);
  v1::Plan& shown = *response.mutable_plan();
  shown.set_job_id(entry_.id());
  if (call_.dataset != nullptr) {
    shown.set_text_size(call_.dataset->Size());
    shown.set_block_size(call_.dataset->block_size);
    shown.set_machines(call_.dataset->Blocks());
  }
  entry_.SetPlan(shown);
  MPC_RETURN_IF_ERROR(Emit(response));
  return Warn(adviser_.OnPatterns());
}

absl::Status SegmentSearch::Warn(const Adviser::Lines& lines) {
  for (const std::string& line : lines) {
    v1::SearchResponse response;
    response.mutable_warning()->set_message(line);
    MPC_RETURN_IF_ERROR(Emit(response));
  }
  return absl::OkStatus();
}

std::vector<StoredText*> SegmentSearch::FollowersOf(const StoredText& segment, const Plan& plan,
                                                    const QueryPatterns& patterns,
                                                    LaterSegments later) {
  std::vector<StoredText*> followers;
  if (later.empty() || shared_.failed || patterns.elements_cut() > 0 ||
      !SuitsManyTexts(plan, patterns.set())) {
    return followers;
  }
  const Plan wanted = WithoutOverlongPatterns(plan, patterns.set(), segment.facts.layout);
  uint64_t machines = segment.facts.layout.machines();
  for (const auto& next : later) {
    const TextFacts& facts = next->text->facts;
    machines += facts.layout.machines();
    if (machines > kMostMachinesOfSeveralTexts || facts.format != segment.facts.format) break;
    absl::StatusOr<Plan> own = MakePlan(patterns.set(), SettingOf(cluster_, facts.layout),
                                        static_cast<Algorithm>(request_.algorithm()));
    if (!own.ok() ||
        !std::ranges::equal(WithoutOverlongPatterns(*std::move(own), patterns.set(), facts.layout),
                            wanted, RunAlike)) {
      break;
    }
    followers.push_back(next->text.get());
  }
  return followers;
}

absl::Status SegmentSearch::RunJob(StoredText& segment, const Plan& plan, LaterSegments later) {
  const Layout& layout = segment.facts.layout;
  MPC_ASSIGN_OR_RETURN(const QueryPatterns* patterns,
                       PatternsFor(segment.facts.format, layout.text_size));
  std::vector<StoredText*> followers;
  // An attempt keeps its turn from one segment to the next, since it holds the workers' memory.
  if (shared_.attempt == nullptr) {
    followers = FollowersOf(segment, plan, *patterns, later);
    uint64_t size = layout.text_size;
    for (const StoredText* follower : followers) size += follower->facts.layout.text_size;
    const bool heavy = size > kHeavyTextSize && IsMemoryHeavy(plan, patterns->set());
    const std::string_view algorithm = NameOf(plan.front().root.algorithm);
    MPC_RETURN_IF_ERROR(entry_.AwaitTurn(algorithm, heavy));
    if (!std::exchange(started_job_, true)) {
      LogInfo("job ", entry_.id(), ": started ", algorithm, " on ", layout.machines(), " machines");
    }
  }

  Job job({cluster_, segment, request_, *patterns, entry_, *answer_, call_.cancellation, shared_});
  MPC_ASSIGN_OR_RETURN(const v1::Summary totals, job.Run(plan, std::move(followers)));
  if (shared_.attempt == nullptr) entry_.EndTurn();
  return answer_->EndSegment(totals);
}

absl::Status SegmentSearch::Emit(const v1::SearchResponse& response) {
  MPC_RETURN_IF_ERROR(call_.cancellation.status());
  entry_.SetDelivering(true);
  absl::Status status = call_.emit(response);
  entry_.SetDelivering(false);
  return status;
}

}  // namespace mpcmatch
