#include "coordinator/segmenter.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "coordinator/ahead_search.h"
#include "coordinator/segment_queue.h"

namespace mpcmatch {
namespace {

// The workers compile the patterns anew for each segment. One pattern of a long list takes them
// about as long as searching a quarter of this does.
constexpr uint64_t kSegmentBytesPerPattern = 8 * kKiB;

class Segmenter final : public StreamSink {
 public:
  explicit Segmenter(SegmentSearch& search)
      : search_(search),
        // An explanation is of the whole text, which is measured and not stored.
        one_segment_(search.call().request.explain()),
        full_size_(one_segment_ ? UINT64_MAX
                                : std::max(search.cluster().SegmentSize(),
                                           kSegmentBytesPerPattern * search.patterns())),
        format_(search.call().request.format()),
        ahead_(search, stop_) {}

  absl::Status Run() {
    if (search_.answer().full() && !one_segment_) return absl::OkStatus();
    // Its thread tells a remote writer of a cancellation, while this one waits for the next
    // message.
    if (search_.call().stop_upload) queue_.emplace(search_, stop_);
    absl::Status written = search_.call().input.stream(*this);
    if (!written.ok() && !stop_.cancelled()) return written;
    MPC_RETURN_IF_ERROR(SearchTextSoFar());
    return search_.answer().full() ? absl::OkStatus() : written;
  }

  absl::Status SetFormat(v1::Format format) override {
    if (format == format_ || (one_segment_ && open_ != nullptr)) return stop_.status();
    if (!v1::Format_IsValid(format)) return absl::InvalidArgumentError("unknown format");
    format_ = format;
    place_ = Place::kBetweenSections;
    return CloseSegment();
  }

  absl::Status StartSection(std::string_view name) override {
    place_ = Place::kBetweenSections;
    if (size_ >= full_size_) MPC_RETURN_IF_ERROR(CloseSegment());
    MPC_RETURN_IF_ERROR(OpenSegment());
    place_ = Place::kInRecord;
    size_ += name.size() + sizeof(Label);
    return open_->sink().StartSection(name);
  }

  absl::Status Append(std::string_view bytes) override {
    const size_t feed = size_ >= full_size_ && lines() ? bytes.find('\n') : std::string_view::npos;
    if (feed != std::string_view::npos) {
      MPC_RETURN_IF_ERROR(AppendMapped(nullptr, bytes.substr(0, feed + 1)));
      MPC_RETURN_IF_ERROR(CloseSegment());
      bytes.remove_prefix(feed + 1);
    }
    return AppendMapped(nullptr, bytes);
  }

  // A mapped file takes no memory, so it is no reason to end a segment.
  absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                            std::string_view bytes) override {
    if (bytes.empty()) return absl::OkStatus();
    if (place_ == Place::kBetweenSections) {
      return absl::InvalidArgumentError(
          "text came outside a section; one must start first, and again after a change of format "
          "or a pause that is not at the end of a line");
    }
    MPC_RETURN_IF_ERROR(OpenSegment());
    place_ = lines() && bytes.back() == '\n' ? Place::kBetweenLines : Place::kInRecord;
    size_ += bytes.size();
    return open_->sink().AppendMapped(mapping, bytes);
  }

  // While the last segment is still being searched, this one may be taken back and go on growing.
  absl::Status Pause() override {
    if (one_segment_) return absl::OkStatus();
    if (place_ == Place::kInRecord) place_ = Place::kBetweenSections;
    if (open_ != nullptr) queue_->Offer(std::move(open_));
    return stop_.status();
  }

  Cancellation& stop() override { return stop_; }

  absl::StatusOr<Candidates> SearchAhead(v1::Format format, const Block& block,
                                         const InOrder& in_order) override {
    const bool at_line_end = block.EndsWithLine();
    return ahead_.Search(format, block, in_order, [this, format, at_line_end] {
      format_ = format;
      place_ = at_line_end ? Place::kBetweenLines : Place::kBetweenSections;
      MPC_RETURN_IF_ERROR(SearchTextSoFar());
      return stop_.status();
    });
  }

 private:
  // Where the text stands.
  enum class Place { kBetweenSections, kBetweenLines, kInRecord };

  bool lines() const { return format_ == v1::FORMAT_LINES; }

  absl::Status OpenSegment() {
    if (stop_.cancelled()) return stop_.status();
    if (open_ != nullptr) return absl::OkStatus();
    if (!queue_) queue_.emplace(search_, stop_);
    open_ = queue_->TakeBack();
    if (open_ != nullptr) return absl::OkStatus();

    ahead_.NoteStoredSegment(format_);
    MPC_ASSIGN_OR_RETURN(IngestOptions options, search_.IngestOptionsFor(format_));
    options.continues_section = place_ == Place::kBetweenLines;
    size_ = 0;
    MPC_ASSIGN_OR_RETURN(open_,
                         Ingestion::Start(search_.cluster(), options, search_.call().cancellation));
    return absl::OkStatus();
  }

  absl::Status CloseSegment() {
    if (open_ != nullptr) queue_->Offer(std::move(open_));
    if (queue_) queue_->AwaitRoom();
    size_ = 0;
    return stop_.status();
  }

  absl::Status SearchTextSoFar() {
    if (!queue_) return absl::OkStatus();
    CloseSegment().IgnoreError();  // The queue knows why it has stopped.
    return queue_->AwaitIdle();
  }

  SegmentSearch& search_;
  const bool one_segment_;
  const uint64_t full_size_;
  Cancellation stop_;

  v1::Format format_;
  Place place_ = Place::kBetweenSections;
  std::unique_ptr<Ingestion> open_;
  uint64_t size_ = 0;  // Of the last segment's text and names.

  AheadSearch ahead_;
  std::optional<SegmentQueue> queue_;  // Absent until a segment has to be stored.
};

}  // namespace

absl::Status SearchStream(SegmentSearch& search) { return Segmenter(search).Run(); }

}  // namespace mpcmatch
