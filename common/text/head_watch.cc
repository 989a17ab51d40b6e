#include "common/text/head_watch.h"

#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace mpcmatch {
namespace {

class HeadWatch final : public Source {
 public:
  HeadWatch(std::unique_ptr<Source> source, FormatHints hints)
      : Source(source->name(), source->context()),
        source_(std::move(source)),
        hints_(std::move(hints)) {}

  bool Stalls() override { return source_->Peek(0).empty() && source_->Stalls(); }
  bool IsDecompressed() const override { return source_->IsDecompressed(); }

 private:
  absl::StatusOr<std::string_view> Produce() override {
    const std::string_view part = source_->Take(source_->Peek().size());
    if (part.empty()) MPC_RETURN_IF_ERROR(source_->status());
    if (head_.size() < kHeadSize) {
      head_ += part.substr(0, kHeadSize - head_.size());
      if (part.empty() || head_.size() == kHeadSize) JudgeHead();
    }
    return part;
  }

  void JudgeHead() const {
    const ReadContext silent;
    std::unique_ptr<Source> head = std::make_unique<MemorySource>(name(), silent, head_);
    const TextFormat format = DetectFormat(head, hints_).value_or(TextFormat::kLines);
    if (format == TextFormat::kLines) return;
    Warn(
        Cat("it paused after its first lines and so is read as lines, but what followed is not; "
            "use --format ",
            TextFormatName(format)));
  }

  const std::unique_ptr<Source> source_;
  const FormatHints hints_;
  std::string head_;
};

}  // namespace

std::unique_ptr<Source> WatchHead(std::unique_ptr<Source> source, FormatHints hints) {
  // A source that has shown nothing stands in for one that was read beyond its head.
  const size_t shown = source->Peek(0).size();
  if (shown == 0 || shown >= kHeadSize || source->HeadIsAll()) return source;
  return std::make_unique<HeadWatch>(std::move(source), std::move(hints));
}

}  // namespace mpcmatch
