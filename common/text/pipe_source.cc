#include "common/text/pipe_source.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>
#include <utility>

#include "common/base/clock.h"

namespace mpcmatch {
namespace {

// The longest that bytes wait for more to be searched with. People do not notice it, and a writer
// that keeps the pipe busy fills many chunks meanwhile.
constexpr absl::Duration kPatience = absl::Milliseconds(40);
// With the usual 64 KiB, the writer and the reader spend their time waking each other.
constexpr int kPipeSize = 512 * kKiB;

class PipeSource final : public Source {
 public:
  PipeSource(File file, const ReadContext& context)
      : Source(file.path(), context),
        file_(std::move(file)),
        buffer_(std::make_unique_for_overwrite<char[]>(context.buffer_size)),
        capacity_(context.buffer_size) {
    const int size = fcntl(file_.descriptor(), F_GETPIPE_SZ);
    if (size > 0 && size < kPipeSize) fcntl(file_.descriptor(), F_SETPIPE_SZ, kPipeSize);
  }

  absl::Status Drain(RecordSink& sink) override {
    return DrainIntoRoom(sink, [this](std::span<char> room) { return Read(room); });
  }

  bool Stalls() override {
    const absl::Duration left =
        std::max(pause_at_.value_or(absl::ZeroDuration()) - SteadyNow(), absl::ZeroDuration());
    pollfd input{.fd = file_.descriptor(), .events = POLLIN};
    return poll(&input, 1, static_cast<int>(absl::ToInt64Milliseconds(left))) <= 0;
  }

 private:
  absl::StatusOr<std::string_view> Produce() override {
    MPC_RETURN_IF_ERROR(AwaitInput());
    MPC_ASSIGN_OR_RETURN(const size_t size, Read({buffer_.get(), capacity_}));
    return std::string_view(buffer_.get(), size);
  }

  absl::Status AwaitInput() override {
    if (context().stop != nullptr) MPC_RETURN_IF_ERROR(context().stop->status());
    if (!Stalls()) return absl::OkStatus();
    pause_at_.reset();
    if (context().on_pause) MPC_RETURN_IF_ERROR(context().on_pause());
    return AwaitInputOrStop();
  }

  absl::Status AwaitInputOrStop() const {
    Cancellation never;
    Cancellation& stop = context().stop != nullptr ? *context().stop : never;
    const File alarm(eventfd(0, EFD_CLOEXEC), name());
    if (!alarm.is_open()) return ErrnoError(errno, name());
    const Cancellation::Subscription on_stop(stop, [&] { eventfd_write(alarm.descriptor(), 1); });
    std::array<pollfd, 2> either = {{{file_.descriptor(), POLLIN}, {alarm.descriptor(), POLLIN}}};
    while (poll(either.data(), either.size(), -1) < 0) {
      if (errno != EINTR) return ErrnoError(errno, name());
    }
    return stop.status();
  }

  absl::StatusOr<size_t> Read(std::span<char> out) {
    MPC_ASSIGN_OR_RETURN(const size_t size, file_.Read(out.data(), out.size()));
    if (!pause_at_) pause_at_ = SteadyNow() + kPatience;
    if (context().on_read) context().on_read(size);
    return size;
  }

  const File file_;
  const std::unique_ptr<char[]> buffer_;
  const size_t capacity_;
  // When the oldest byte that no pause has followed will have waited long enough.
  std::optional<absl::Duration> pause_at_;
};

}  // namespace

std::unique_ptr<Source> MakePipeSource(File file, const ReadContext& context) {
  return std::make_unique<PipeSource>(std::move(file), context);
}

}  // namespace mpcmatch
