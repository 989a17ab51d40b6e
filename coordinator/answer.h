#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "common/api/searcher.h"
#include "common/mpc/host.h"
#include "coordinator/job_table.h"
#include "coordinator/match_assembler.h"

namespace mpcmatch {

// Adds a round that took `time` to the totals of an attempt.
void AddRound(const RoundStats& round, absl::Duration time, v1::Summary& summary);

// Joins what is found in the segments of a text, one after another, into the answer that a search
// of the whole would give: line numbers, counts and the limit all carry on. Not thread-safe.
class Answer {
 public:
  // The references must outlive this. `streamed` says whether the client wants to hear of the end
  // of each segment.
  Answer(const v1::SearchRequest& request, const QueryPatterns& patterns, bool streamed,
         JobTable::Entry& entry, const EventHandler& emit);

  // Where the next segment will start in the whole text.
  uint64_t next_origin() const { return summary_.text_size() + (needs_break_ ? 1 : 0); }

  // `fetcher` may be null if the reports will carry all of their text.
  void BeginSegment(const TextFacts& facts, std::shared_ptr<TextFetcher> fetcher);
  // Takes the segment's reports.
  MatchAssembler& assembler() { return assembler_; }
  // Tells the job table, and now and then the client, how far the segment's job has come.
  absl::Status ReportProgress(const v1::Summary& job);
  // Sends the matches that have been held back to fill a batch.
  absl::Status Flush() { return results_.Flush(); }
  // `job` has the segment's totals.
  absl::Status EndSegment(const v1::Summary& job);

  // Sends the rest, and the summary.
  absl::Status Finish();

  uint64_t results() const { return results_.results(); }
  // Whether no further text can add to it.
  bool full() const { return results_.full(); }

 private:
  absl::Status EmitProgress(uint32_t rounds);

  const v1::SearchRequest& request_;
  const QueryPatterns& patterns_;
  const bool streamed_;
  JobTable::Entry& entry_;
  const EventHandler& emit_;

  Segment segment_;
  bool needs_break_ = false;  // Between the last segment and another.
  uint64_t sections_done_ = 0;
  ResultFilter results_;
  MatchAssembler assembler_;
  v1::Summary summary_;
  absl::Duration last_progress_;
};

}  // namespace mpcmatch
