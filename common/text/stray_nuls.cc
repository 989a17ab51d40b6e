#include "common/text/stray_nuls.h"

#include <algorithm>
#include <string>
#include <utility>

#include "common/text/file_source.h"

namespace mpcmatch {
namespace {

// Looking through this many zeros takes about a second.
constexpr uint64_t kLargestHole = 4 * kGiB;

size_t LeadingNuls(std::string_view bytes) {
  static const std::string zeros(kKiB, '\0');
  size_t size = 0;
  while (bytes.substr(size).starts_with(zeros)) size += zeros.size();
  return std::min(bytes.size(), bytes.find_first_not_of('\0', size));
}

class NulCensus {
 public:
  void Add(std::string_view bytes) {
    while (!bytes.empty() && WantsMore()) {
      const uint8_t byte = bytes.front();
      runs_ += byte == 0 && !in_run_ ? 1 : 0;
      in_run_ = byte == 0;
      bytes.remove_prefix(in_run_ ? LeadingNuls(bytes) : 1);
      text_ += in_run_ ? 0 : 1;
      lines_ += byte == '\n' || byte == '\r' ? 1 : 0;
      // Bell, backspace and escape are at home in the log of a terminal.
      controls_ +=
          (byte > 0 && byte < '\a') || (byte > '\r' && byte < ' ' && byte != '\x1B') || byte == 0x7F
              ? 1
              : 0;
    }
  }

  bool WantsMore() const { return text_ < kHeadSize && !IsBinary(); }
  bool IsBinary() const { return controls_ > kHeadSize / kTextPerControl; }

  bool IsText() const {
    return lines_ > 0 && controls_ <= (text_ + kTextPerControl * 3 / 4) / kTextPerControl &&
           runs_ <= (lines_ + 1) / 2 && runs_ * kTextPerRun <= text_;
  }

 private:
  // Random bytes have a control in ten, and a table of strings has a NUL after each.
  static constexpr uint64_t kTextPerControl = 1000;
  static constexpr uint64_t kTextPerRun = 10;

  uint64_t text_ = 0;  // Bytes that are not NUL.
  uint64_t lines_ = 0;
  uint64_t controls_ = 0;
  uint64_t runs_ = 0;
  bool in_run_ = false;
};

// Gives back the zeros that were taken from a source, and then the rest of it.
class RestoredHole final : public Source {
 public:
  RestoredHole(uint64_t size, std::unique_ptr<Source> rest)
      : Source(rest->name(), rest->context()), size_(size), rest_(std::move(rest)) {}

  bool Stalls() override { return size_ == 0 && rest_->Peek(0).empty() && rest_->Stalls(); }
  bool IsDecompressed() const override { return rest_->IsDecompressed(); }

 private:
  absl::StatusOr<std::string_view> Produce() override {
    const std::string_view zeros = std::string_view(zeros_).substr(0, size_);
    size_ -= zeros.size();
    if (!zeros.empty()) return zeros;
    if (rest_->Peek().empty()) MPC_RETURN_IF_ERROR(rest_->status());
    return rest_->Take(rest_->Peek().size());
  }

  const std::string zeros_ = std::string(kHeadSize, '\0');
  uint64_t size_;
  const std::unique_ptr<Source> rest_;
};

}  // namespace

bool IsTextWithStrayNuls(std::unique_ptr<Source>& source) {
  NulCensus census;
  const std::string_view head = source->PeekHead();
  census.Add(head);
  if (head.size() < kHeadSize || census.IsBinary()) return census.IsText();

  if (std::optional<FileRange> rest = source->Rest()) {
    // A disk image may start with a text, but hardly ends with one too.
    const ReadContext silent;
    NulCensus end;
    end.Add(OpenFilePart({rest->file, rest->end - std::min(rest->size(), kHeadSize), rest->end}, 0,
                         silent)
                ->PeekHead());
    if (end.IsBinary()) return false;

    rest->begin += head.size();
    rest->end = std::min(rest->end, rest->begin + kLargestHole);
    const std::unique_ptr<Source> ahead = OpenFilePart(*rest, rest->begin, silent);
    while (census.WantsMore() && !ahead->Peek().empty())
      census.Add(ahead->Take(ahead->Peek().size()));
  } else if (LeadingNuls(head) > head.size() / 2) {
    uint64_t hole = 0;
    while (hole < kLargestHole && source->StartsWith({"\0", 1}))
      hole += source->Take(LeadingNuls(source->Peek())).size();
    census = {};
    census.Add(source->PeekHead());
    source = std::make_unique<RestoredHole>(hole, std::move(source));
  }
  return census.IsText();
}

}  // namespace mpcmatch
