#pragma once

#include <cstdint>
#include <string>

#include "common/api/searcher.h"
#include "coordinator/query_patterns.h"
#include "coordinator/request_traits.h"
#include "coordinator/row.h"
#include "coordinator/segment.h"

namespace mpcmatch {

// Sends rows to the client as the API's batches of matches, and fetches what text they lack.
class BatchWriter {
 public:
  // The references must outlive this. Call Flush before `segment` changes.
  BatchWriter(const v1::SearchRequest& request, const QueryPatterns& patterns,
              const Segment& segment, const EventHandler& emit)
      : patterns_(patterns),
        whole_lines_(request.whole_lines()),
        has_context_(WantsContext(request)),
        strands_(request.strand() != v1::STRAND_PLUS),
        distances_(HasDistances(request)),
        text_limit_(request.text_limit()),
        segment_(segment),
        emit_(emit) {}

  absl::Status Add(const Row& row) {
    return Add(row, /*is_context=*/false, segment_.fetcher.get());
  }

  // `fetcher` is that of the row's segment, which may be an earlier one. Defined here, since a call
  // for each row would take as long as its work.
  absl::Status Add(const Row& row, bool is_context, TextFetcher* fetcher) {
    if (row.section != last_section_) {
      last_section_ = row.section;
      batch_.add_names(row.name.data(), row.name.size());
      batch_.add_sections(row.section);
      name_bytes_ += row.name.size();
    }
    batch_.add_name_indexes(batch_.names_size() - 1);
    if (segment_.lines()) batch_.add_lines(row.line);
    batch_.add_starts(row.start - row.record_start);
    batch_.add_ends(row.end - row.record_start);
    if (strands_) batch_.add_minus(!row.is_blank() && patterns_.IsMinus(row.pattern));
    if (patterns_.is_list()) batch_.add_patterns(patterns_.IndexOf(row.pattern));
    if (distances_) batch_.add_distances(row.distance);
    if (has_context_) batch_.add_context(is_context);

    if (whole_lines_ && segment_.lines()) {
      batch_.add_text_sizes(row.text.size());
      if (row.line_left_out) return StreamLine(row.record_start, *fetcher);
      texts_ += row.text;
    } else if (text_limit_ > 0) {
      const uint64_t size = std::min<uint64_t>(row.end - row.start, text_limit_);
      batch_.add_text_sizes(size);
      texts_ += row.text;
      if (row.text.size() < size) {
        MPC_RETURN_IF_ERROR(fetcher->Append(row.start + row.text.size(), row.start + size, texts_));
      }
    }
    const size_t size = batch_.starts_size() * kRowSize + texts_.size() + name_bytes_;
    return size < kBatchSize ? absl::OkStatus() : Flush();
  }

  // Sends the matches that have been held back to fill a batch.
  [[gnu::noinline]] absl::Status Flush();

 private:
  // Small enough to stay in the cache until the client has printed it.
  static constexpr size_t kBatchSize = 256 * kKiB;
  static constexpr size_t kRowSize = 40;
  static constexpr uint64_t kNoSection = UINT64_MAX;

  [[gnu::noinline]] absl::Status StreamLine(uint64_t position, TextFetcher& fetcher);

  const QueryPatterns& patterns_;
  const bool whole_lines_;
  const bool has_context_;
  const bool strands_;
  const bool distances_;
  const uint64_t text_limit_;
  const Segment& segment_;
  const EventHandler& emit_;

  v1::SearchResponse response_;
  v1::MatchBatch& batch_ = *response_.mutable_matches();
  std::string& texts_ = *batch_.mutable_texts();
  uint64_t last_section_ = kNoSection;  // That of the batch's last name.
  size_t name_bytes_ = 0;
};

}  // namespace mpcmatch
