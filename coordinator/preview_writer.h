#pragma once

#include <cstdint>
#include <vector>

#include "common/api/searcher.h"
#include "coordinator/query_patterns.h"
#include "coordinator/row.h"
#include "coordinator/segment.h"

namespace mpcmatch {

// Refuses a preview that is too large, or that other fields of the request contradict.
absl::Status CheckPreview(const v1::SearchRequest& request);

// Sends rows to the client as a preview: a few of them with the text around them, and a histogram
// of where all of them start.
class PreviewWriter {
 public:
  // The references must outlive this.
  PreviewWriter(const v1::SearchRequest& request, const QueryPatterns& patterns,
                const Segment& segment, const EventHandler& emit);

  [[gnu::noinline]] absl::Status Add(const Row& row);
  // Sends the excerpts that have been held back, and now and then the histogram alone.
  absl::Status Flush();
  absl::Status Finish() { return Send(); }

 private:
  void AddToHistogram(uint64_t position);
  absl::Status AddExcerpt(const Row& row);
  absl::Status ReadText(const Row& row, v1::Excerpt& excerpt) const;
  absl::Status Send();

  const v1::SearchRequest& request_;
  const v1::PreviewOptions& options_;
  const QueryPatterns& patterns_;
  const Segment& segment_;
  const EventHandler& emit_;

  uint32_t excerpts_left_;
  std::vector<uint64_t> bins_;
  int bin_bits_ = 0;  // A bin has 2^bin_bits_ positions.

  // Since the last event.
  v1::SearchResponse response_;
  size_t excerpt_bytes_ = 0;
  uint64_t unsent_rows_ = 0;
  absl::Duration last_sent_;
};

}  // namespace mpcmatch
