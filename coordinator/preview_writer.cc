#include "coordinator/preview_writer.h"

#include <algorithm>
#include <utility>

#include "common/base/clock.h"
#include "coordinator/request_traits.h"

namespace mpcmatch {
namespace {

// Each excerpt costs up to three calls to a worker.
constexpr uint32_t kMaxExcerpts = 10'000;
constexpr uint32_t kMaxFlank = 4096;
// With these two, a full histogram and an excerpt of 1 MiB still fit one message.
constexpr uint32_t kMaxBins = 65'536;
constexpr size_t kExcerptBatchSize = 256 * kKiB;
// Each event repeats the whole histogram, so it is sent only about as often as an eye can follow.
constexpr absl::Duration kHistogramInterval = absl::Milliseconds(100);
constexpr uint64_t kRowsBetweenClockReads = 65'536;

}  // namespace

absl::Status CheckPreview(const v1::SearchRequest& request) {
  if (!ListsResults(request) || request.whole_lines() || request.streaming()) {
    return absl::InvalidArgumentError(
        "preview cannot be combined with count_only, count_by, whole_lines or streaming");
  }
  const v1::PreviewOptions& options = request.preview();
  if (options.excerpts() > kMaxExcerpts || options.flank() > kMaxFlank ||
      options.bins() > kMaxBins) {
    return absl::InvalidArgumentError(Cat("a preview has at most ", kMaxExcerpts,
                                          " excerpts, flanks of ", kMaxFlank, " bytes and ",
                                          kMaxBins, " bins"));
  }
  return absl::OkStatus();
}

PreviewWriter::PreviewWriter(const v1::SearchRequest& request, const QueryPatterns& patterns,
                             const Segment& segment, const EventHandler& emit)
    : request_(request),
      options_(request.preview()),
      patterns_(patterns),
      segment_(segment),
      emit_(emit),
      excerpts_left_(options_.excerpts()),
      last_sent_(SteadyNow()) {}

absl::Status PreviewWriter::Add(const Row& row) {
  ++unsent_rows_;
  if (options_.bins() > 0) AddToHistogram(row.start);
  if (excerpts_left_ > 0 && row.start >= options_.from_position()) return AddExcerpt(row);
  return unsent_rows_ % kRowsBetweenClockReads == 0 ? Flush() : absl::OkStatus();
}

void PreviewWriter::AddToHistogram(uint64_t position) {
  for (; position >> bin_bits_ >= options_.bins(); ++bin_bits_) {
    for (size_t i = 1; i < bins_.size(); ++i) bins_[i / 2] += std::exchange(bins_[i], 0);
    bins_.resize((bins_.size() + 1) / 2);
  }
  const size_t bin = position >> bin_bits_;
  if (bin >= bins_.size()) bins_.resize(bin + 1);
  ++bins_[bin];
}

absl::Status PreviewWriter::AddExcerpt(const Row& row) {
  v1::Excerpt& excerpt = *response_.mutable_preview()->add_excerpts();
  excerpt.set_name(row.name.data(), row.name.size());
  if (segment_.lines()) excerpt.set_line(row.line);
  excerpt.set_start(row.start - row.record_start);
  excerpt.set_end(row.end - row.record_start);
  excerpt.set_minus(!row.is_blank() && patterns_.IsMinus(row.pattern));
  excerpt.set_pattern(patterns_.IndexOf(row.pattern));
  excerpt.set_distance(row.distance);
  excerpt.set_position(row.start);
  MPC_RETURN_IF_ERROR(ReadText(row, excerpt));
  excerpt_bytes_ += excerpt.ByteSizeLong();
  const bool send = --excerpts_left_ == 0 || excerpt_bytes_ >= kExcerptBatchSize;
  return send ? Send() : absl::OkStatus();
}

absl::Status PreviewWriter::ReadText(const Row& row, v1::Excerpt& excerpt) const {
  TextFetcher& fetcher = *segment_.fetcher;
  const uint64_t before = std::min<uint64_t>(options_.flank(), row.start - row.record_start);
  const uint64_t size = std::min<uint64_t>(row.end - row.start, request_.text_limit());
  const bool whole = size == row.end - row.start;
  MPC_ASSIGN_OR_RETURN(
      std::string text,
      fetcher.ReadInRecord(row.start - before, before + size + (whole ? options_.flank() : 0)));
  if (text.size() < before) return absl::InternalError("a worker sent too little text");
  if (text.size() < before + size) {
    // The match crosses the origin of a circular record.
    MPC_ASSIGN_OR_RETURN(const std::string rest,
                         fetcher.ReadInRecord(row.record_start, before + size - text.size()));
    text += rest;
  }
  excerpt.set_before(text.substr(0, before));
  excerpt.set_text(text.substr(before, size));
  if (whole) {
    excerpt.set_after(text.substr(before + excerpt.text().size()));
  } else if (!request_.circular()) {  // There the end may lie past that of the record.
    MPC_ASSIGN_OR_RETURN(*excerpt.mutable_after(), fetcher.ReadInRecord(row.end, options_.flank()));
  }
  return absl::OkStatus();
}

absl::Status PreviewWriter::Flush() {
  const bool due = !response_.preview().excerpts().empty() ||
                   (unsent_rows_ > 0 && SteadyNow() - last_sent_ >= kHistogramInterval);
  return due ? Send() : absl::OkStatus();
}

absl::Status PreviewWriter::Send() {
  v1::Preview& preview = *response_.mutable_preview();
  preview.set_bin_size(uint64_t{1} << bin_bits_);
  preview.mutable_bins()->Add(bins_.begin(), bins_.end());
  absl::Status status = emit_(response_);
  preview.Clear();
  excerpt_bytes_ = unsent_rows_ = 0;
  last_sent_ = SteadyNow();
  return status;
}

}  // namespace mpcmatch
