#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "common/advice/adviser.h"
#include "coordinator/answer.h"
#include "coordinator/ingest.h"
#include "coordinator/job.h"
#include "coordinator/search_call.h"

namespace mpcmatch {

// Takes the segments of one search in order. It plans each, runs its job, and tells the client.
// Only the calls that say so are thread-safe.
class SegmentSearch {
 public:
  using LaterSegments = std::span<const StoredSegments::value_type>;

  // The references must outlive this.
  SegmentSearch(Cluster& cluster, const SearchCall& call, const PatternSources& sources,
                JobTable::Entry& entry);

  // Refuses patterns that are bad, or that a forced algorithm cannot take. Call it first.
  absl::Status Start();

  // How to store a segment in `format`. Thread-safe.
  absl::StatusOr<IngestOptions> IngestOptionsFor(v1::Format format) const;
  // Both are thread-safe.
  // As ParsedPatterns::For. What is not in their elements is the same for every `text_size`.
  absl::StatusOr<const QueryPatterns*> PatternsFor(v1::Format format, uint64_t text_size = 0);
  absl::StatusOr<Plan> PlanFor(v1::Format format, const Layout& layout);

  // Searches a segment that the workers hold. If the request is to explain, it only plans.
  // `later` are those of the calls to come, if they are known. They must outlive this.
  absl::Status Search(const std::shared_ptr<StoredText>& segment, LaterSegments later = {});

  // Begins a segment that has been searched by `plan` elsewhere. Its reports go to answer().
  absl::Status BeginSegment(const TextFacts& facts, const Plan& plan,
                            std::shared_ptr<TextFetcher> fetcher = nullptr);

  // Ends the answer.
  absl::Status Finish();

  // REQUIRES: Start has succeeded.
  Answer& answer() { return *answer_; }
  absl::Status Emit(const v1::SearchResponse& response);

  const Adviser& adviser() const { return adviser_; }
  Cluster& cluster() { return cluster_; }
  const SearchCall& call() const { return call_; }
  size_t patterns() const { return sources_.all().size(); }

 private:
  bool streamed() const { return call_.input.stream != nullptr; }
  absl::Status Announce(const TextFacts& facts, const Plan& plan);
  absl::Status Warn(const Adviser::Lines& lines);
  // The first of `later` that can share an attempt with `segment`, which has `plan` for `patterns`.
  std::vector<StoredText*> FollowersOf(const StoredText& segment, const Plan& plan,
                                       const QueryPatterns& patterns, LaterSegments later);
  absl::Status RunJob(StoredText& segment, const Plan& plan, LaterSegments later);

  Cluster& cluster_;
  const SearchCall& call_;
  const v1::SearchRequest& request_;
  const PatternSources& sources_;
  JobTable::Entry& entry_;
  const EventHandler emit_;
  Adviser adviser_;
  ParsedPatterns patterns_;
  v1::Format format_ = v1::FORMAT_RAW;  // That of the dataset or the request.
  std::optional<Answer> answer_;
  SharedAttempt shared_;
  bool announced_ = false;
  bool started_job_ = false;
};

}  // namespace mpcmatch
