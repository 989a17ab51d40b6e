#include "coordinator/ahead_search.h"

#include <bit>
#include <utility>
#include <vector>

#include "common/algorithms/planner.h"
#include "common/api/formats.h"
#include "common/base/clock.h"
#include "common/base/utf8.h"
#include "common/wire/protocol.h"
#include "coordinator/request_traits.h"
#include "coordinator/segment_queue.h"

namespace mpcmatch {
namespace {

// A longer list takes many milliseconds to compile, so that is done as seldom as can be.
constexpr size_t kLongList = 2000;
// An inexact pattern is compiled to about a hundred variants.
constexpr size_t kLongInexactList = kLongList / 100;
// The bytes of the first segment may not be like those of the rest, so a short list is compiled
// again at the 8th and the 64th, with a sample of all so far.
constexpr uint64_t kLastSampledSegment = 64;

bool WantsItsOwnWay(const v1::SearchRequest& request) {
  return request.algorithm() != v1::ALGORITHM_AUTO || request.block_size() != 0 ||
         request.explain();
}

}  // namespace

AheadSearch::AheadSearch(SegmentSearch& search, Cancellation& stop)
    : search_(search),
      stop_(stop),
      worker_(WantsItsOwnWay(search.call().request) ? nullptr : search.cluster().in_place_worker()),
      long_list_(search.patterns() >
                 (HasDistances(search.call().request) ? kLongInexactList : kLongList)) {}

AheadSearch::Compiled& AheadSearch::CompiledFor(v1::Format format) {
  return compiled_[{search_.PatternsFor(format).value_or(nullptr), IsOfSequences(format)}];
}

AheadSearch::Compiled& AheadSearch::PlannedFor(v1::Format format) {
  Compiled& compiled = CompiledFor(format);
  if (compiled.declined || compiled.planned != nullptr) return compiled;
  // An error is left for the search of a stored segment to report.
  compiled.declined = true;
  if (worker_ == nullptr) return compiled;
  const QueryPatterns* parsed = search_.PatternsFor(format).value_or(nullptr);
  if (parsed == nullptr || parsed->elements_cut() > 0) return compiled;
  absl::StatusOr<Plan> plan = search_.PlanFor(format, {kDefaultBlockSize, kDefaultBlockSize});
  if (!plan.ok()) return compiled;
  const PatternSet& patterns = parsed->set();
  if (!SuitsManyTexts(*plan, patterns)) return compiled;
  compiled = {.planned = std::make_shared<PlannedQuery>(PlannedQuery{patterns, *std::move(plan)})};
  return compiled;
}

std::shared_ptr<InPlaceQuery> AheadSearch::QueryFor(Compiled& compiled, const Block& block) {
  if (compiled.declined) return nullptr;
  const uint64_t number = ++compiled.segments;
  if (number > (long_list_ ? 1 : kLastSampledSegment)) return compiled.query;
  AddSample(block.text.Whole().bytes(), compiled.histogram);
  if (std::has_single_bit(number) && std::countr_zero(number) % 3 == 0) {
    compiled.query = worker_->Prepare(*compiled.planned, compiled.histogram).value_or(nullptr);
    compiled.declined = compiled.query == nullptr;
  }
  return compiled.query;
}

absl::StatusOr<StreamSink::Candidates> AheadSearch::Search(
    v1::Format format, const Block& block, const InOrder& in_order,
    const std::function<absl::Status()>& before) {
  std::shared_ptr<const PlannedQuery> planned;
  std::shared_ptr<InPlaceQuery> query;
  {
    const absl::MutexLock lock(&mutex_);
    Compiled& compiled = PlannedFor(format);
    query = QueryFor(compiled, block);
    planned = compiled.planned;
  }
  if (query == nullptr) return std::nullopt;
  MPC_ASSIGN_OR_RETURN(const IngestOptions options, search_.IngestOptionsFor(format));
  MPC_ASSIGN_OR_RETURN(const QueryPatterns* patterns, search_.PatternsFor(format));
  TextFacts facts{.format = format,
                  .layout = {block.text.size(), options.block_size},
                  .valid_utf8 = !options.check_utf8 || IsValidUtf8(block.text.Whole().bytes()),
                  .ends_in_break = block.EndsWithLine()};
  // A sample costs a twentieth of the search, and most segments are like the one before.
  const uint64_t number = segments_++;
  if ((number < 16 || number % 8 == 0) && search_.adviser().NeedsSample(format))
    AddSample(block.text.Whole().bytes(), facts.histogram);

  bool begun = false;
  std::vector<uint32_t> candidates;
  const auto send = [&](cluster::BlockReport report) {
    if (!std::exchange(begun, true)) {
      MPC_RETURN_IF_ERROR(in_order(sizeof facts, [this, before, facts, planned] {
        MPC_RETURN_IF_ERROR(before());
        return search_.BeginSegment(facts, planned->plan);
      }));
    }
    for (const uint32_t sections : report.name_sections()) {
      if (candidates.empty() || candidates.back() + 1 < sections)
        candidates.push_back(sections - 1);
    }
    const uint64_t size = SizeOfReport(report);
    return in_order(size, [this, report = std::move(report)] { return AddReport(report); });
  };
  const absl::Duration start = SteadyNow();
  const auto rounds = query->Search(
      block, ReportOptionsFor(search_.call().request, *patterns, format), stop_, send);
  if (!rounds.ok() && !begun && !stop_.cancelled()) {
    Decline(format);  // A job can try other algorithms when memory is short.
    return std::nullopt;
  }
  MPC_RETURN_IF_ERROR(rounds.status());

  v1::Summary totals;
  for (const RoundStats& round : *rounds) AddRound(round, absl::ZeroDuration(), totals);
  totals.set_workers(1);
  totals.set_query_bytes(query->query_bytes());
  totals.set_job_seconds(absl::ToDoubleSeconds(SteadyNow() - start));
  MPC_RETURN_IF_ERROR(
      in_order(sizeof totals, [this, totals = std::move(totals)] { return EndSegment(totals); }));
  return candidates;
}

absl::Status AheadSearch::AddReport(const cluster::BlockReport& report) {
  MatchAssembler& assembler = search_.answer().assembler();
  return assembler.done() ? absl::OkStatus() : assembler.Add(report);
}

absl::Status AheadSearch::EndSegment(const v1::Summary& totals) {
  MPC_RETURN_IF_ERROR(search_.answer().EndSegment(totals));
  if (search_.answer().full()) stop_.Cancel(NoMoreTextWanted());
  return stop_.status();
}

// In a genome, chromosomes and small contigs may take turns, and a long list would be compiled for
// each chromosome. Stored, they all share a segment. Other files cannot, as their formats differ.
void AheadSearch::NoteStoredSegment(v1::Format format) {
  if (long_list_ && IsOfSequences(format)) Decline(format);
}

void AheadSearch::Decline(v1::Format format) {
  const absl::MutexLock lock(&mutex_);
  CompiledFor(format) = {.declined = true};
}

}  // namespace mpcmatch
