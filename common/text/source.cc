#include "common/text/source.h"

namespace mpcmatch {

absl::Status Source::Drain(TextSink& sink) {
  for (std::string_view part = Peek(); !part.empty(); part = Peek()) {
    MPC_RETURN_IF_ERROR(sink.Append(part));
    Skip(part.size());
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
