#include "common/text/source.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {
namespace {

// One line shows that a text is made of lines, unless it could be the header of a sequence. Then it
// takes a second that is no sequence, or as many as a read has.
bool ShowsFormat(std::string_view head) {
  head.remove_prefix(std::min(head.size(), head.find_first_not_of(" \t\r\n\xEF\xBB\xBF")));
  head = head.substr(0, head.rfind('\n') + 1);
  if (head.empty()) return false;
  if (std::string_view(">@;").find(head.front()) == std::string_view::npos) return true;
  const std::string_view rest = head.substr(head.find('\n') + 1);
  const std::string_view second = rest.substr(0, rest.find('\n'));
  return (head.front() != ';' && second.find_first_of(" @:") != std::string_view::npos) ||
         std::ranges::count(head, '\n') >= 4;
}

}  // namespace

std::string_view Source::PeekHead() {
  while (ready_.size() < kHeadSize && !ended_) {
    const bool has_line = ready_.find('\n') != std::string_view::npos;
    const LiveHead wanted = context_.live_head;
    if (wanted != LiveHead::kWhole && has_line && Stalls() &&
        (wanted == LiveHead::kOneLine || ShowsFormat(ready_)))
      break;
    Refill(ready_.size() + 1);
  }
  return ready_.substr(0, kHeadSize);
}

bool Source::StartsWith(std::string_view prefix) {
  while (ready_.size() < prefix.size() && !ended_ && prefix.starts_with(ready_)) {
    Refill(ready_.size() + 1);
  }
  return ready_.starts_with(prefix);
}

std::string_view Source::Take(size_t size) {
  const std::string_view bytes = Peek(size).substr(0, size);
  Skip(bytes.size());
  return bytes;
}

bool Source::Discard(uint64_t size) {
  while (size > 0 && !Peek().empty()) size -= Take(std::min<uint64_t>(size, ready_.size())).size();
  return size == 0;
}

absl::Status Source::Drain(RecordSink& sink) {
  for (std::string_view part = Peek(); !part.empty(); part = Peek()) {
    MPC_RETURN_IF_ERROR(sink.Append(part));
    Skip(part.size());
  }
  return status_;
}

absl::Status Source::DrainIntoRoom(
    RecordSink& sink, absl::FunctionRef<absl::StatusOr<size_t>(std::span<char>)> read) {
  MPC_RETURN_IF_ERROR(sink.Append(std::exchange(ready_, {})));
  while (!ended_ && !Exhausted()) {
    MPC_RETURN_IF_ERROR(AwaitInput());  // A pause may move the sink's room.
    MPC_ASSIGN_OR_RETURN(const std::span<char> room, sink.Room());
    if (room.empty()) return Source::Drain(sink);
    MPC_ASSIGN_OR_RETURN(const size_t size, read(room));
    ended_ = size == 0;
    MPC_RETURN_IF_ERROR(sink.Append({room.data(), size}));
  }
  return status_;
}

absl::Status Source::Malformed(std::string_view message) const {
  return status_.ok() ? absl::InvalidArgumentError(Cat(name_, ": ", message)) : status_;
}

void Source::Warn(std::string_view message) const {
  if (context_.on_warning) context_.on_warning(Cat(name_, ": ", message));
}

void Source::Refill(size_t size) {
  while (ready_.size() < size && !ended_) {
    if (Exhausted()) {
      ended_ = true;
      return;
    }
    if (is_joined_) {
      joined_.erase(0, joined_.size() - ready_.size());
    } else {
      joined_ = ready_;  // Produce may overwrite it.
    }
    const absl::StatusOr<std::string_view> produced = Produce();
    const std::string_view part = produced.value_or(std::string_view());
    status_ = produced.status();
    ended_ = part.empty();
    is_joined_ = !joined_.empty();
    ready_ = is_joined_ ? std::string_view(joined_.append(part)) : part;
  }
}

absl::StatusOr<std::string_view> MemorySource::Produce() {
  const std::string_view part = rest_.substr(0, context().buffer_size);
  rest_.remove_prefix(part.size());
  return part;
}

}  // namespace mpcmatch
