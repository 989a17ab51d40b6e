#include "coordinator/answer.h"

#include <algorithm>
#include <utility>

#include "common/base/clock.h"
#include "common/base/log.h"

namespace mpcmatch {
namespace {

constexpr int kListedRounds = 1000;
constexpr absl::Duration kProgressInterval = absl::Milliseconds(200);

uint32_t RetriesOf(const v1::Summary& job) { return std::max(job.attempts(), 1U) - 1; }

void MergeRound(const v1::Round& round, v1::Round& total) {
  total.set_messages(total.messages() + round.messages());
  total.set_bytes(total.bytes() + round.bytes());
  total.set_max_received_bytes(std::max(total.max_received_bytes(), round.max_received_bytes()));
  total.set_seconds(total.seconds() + round.seconds());
}

// Adds the totals of one segment's job to those of the segments before it.
void AddToSummary(const v1::Summary& job, v1::Summary& summary) {
  summary.set_round_count(std::max(summary.round_count(), job.round_count()));
  for (int i = 0; i < job.rounds_size(); ++i) {
    if (i == summary.rounds_size()) summary.add_rounds()->set_name(job.rounds(i).name());
    MergeRound(job.rounds(i), *summary.mutable_rounds(i));
  }
  summary.set_max_received_bytes(std::max(summary.max_received_bytes(), job.max_received_bytes()));
  summary.set_exchanged_bytes(summary.exchanged_bytes() + job.exchanged_bytes());
  summary.set_attempts(summary.attempts() + RetriesOf(job));
  summary.set_job_seconds(summary.job_seconds() + job.job_seconds());
  summary.set_workers(std::max(summary.workers(), job.workers()));
  summary.set_query_bytes(std::max(summary.query_bytes(), job.query_bytes()));
  if (job.has_fallback()) *summary.mutable_fallback() = job.fallback();
}

}  // namespace

void AddRound(const RoundStats& round, absl::Duration time, v1::Summary& summary) {
  summary.set_round_count(summary.round_count() + 1);
  summary.set_exchanged_bytes(summary.exchanged_bytes() + round.bytes);
  summary.set_max_received_bytes(std::max(summary.max_received_bytes(), round.max_received_bytes));
  if (summary.rounds_size() == kListedRounds) return;
  v1::Round& listed = *summary.add_rounds();
  listed.set_name(round.name);
  listed.set_messages(round.messages);
  listed.set_bytes(round.bytes);
  listed.set_max_received_bytes(round.max_received_bytes);
  listed.set_seconds(absl::ToDoubleSeconds(time));
}

Answer::Answer(const v1::SearchRequest& request, const QueryPatterns& patterns, bool streamed,
               JobTable::Entry& entry, const EventHandler& emit)
    : request_(request),
      patterns_(patterns),
      streamed_(streamed),
      entry_(entry),
      emit_(emit),
      results_(request, patterns, segment_, emit),
      assembler_(segment_, patterns.set().size(), results_),
      last_progress_(SteadyNow()) {
  summary_.set_attempts(1);
}

void Answer::BeginSegment(const TextFacts& facts, std::shared_ptr<TextFetcher> fetcher) {
  segment_ = {facts.format, facts.layout, next_origin(), std::move(fetcher)};
  assembler_.BeginSegment(ReportOptionsFor(request_, patterns_, facts.format));
  if (facts.layout.text_size == 0) return;
  summary_.set_text_size(segment_.origin + facts.layout.text_size);
  summary_.set_machines(summary_.machines() + facts.layout.machines());
  needs_break_ = !facts.ends_in_break;
}

absl::Status Answer::ReportProgress(const v1::Summary& job) {
  entry_.Update(summary_.attempts() + RetriesOf(job), job.round_count(), results());
  if (SteadyNow() - last_progress_ < kProgressInterval) return absl::OkStatus();
  last_progress_ = SteadyNow();
  v1::Summary so_far = summary_;
  AddToSummary(job, so_far);
  entry_.SetSummary(std::move(so_far));
  return EmitProgress(job.round_count());
}

absl::Status Answer::EndSegment(const v1::Summary& job) {
  // The last file of lines may go on in the next segment.
  const uint64_t open = segment_.lines() && assembler_.sections() > sections_done_ ? 1 : 0;
  sections_done_ = assembler_.sections() - open;
  MPC_RETURN_IF_ERROR(results_.EndSegment(sections_done_));
  segment_.fetcher = nullptr;
  AddToSummary(job, summary_);
  entry_.Update(summary_.attempts(), summary_.round_count(), results());
  return streamed_ ? EmitProgress(job.round_count()) : absl::OkStatus();
}

absl::Status Answer::EmitProgress(uint32_t rounds) {
  v1::SearchResponse response;
  v1::Progress& progress = *response.mutable_progress();
  progress.set_rounds(rounds);
  progress.set_bytes_done(segment_.origin + segment_.layout.Begin(assembler_.next_block()));
  if (streamed_) progress.set_sections_done(sections_done_);
  return emit_(response);
}

absl::Status Answer::Finish() {
  MPC_RETURN_IF_ERROR(results_.Finish());
  summary_.set_matches(results());
  summary_.set_scanned_bytes(summary_.text_size() - assembler_.skipped_bytes());
  LogInfo("job ", entry_.id(), ": ", results(), " matches in ", summary_.job_seconds(), " s");
  entry_.SetSummary(summary_);
  v1::SearchResponse response;
  *response.mutable_summary() = summary_;
  return emit_(response);
}

}  // namespace mpcmatch
