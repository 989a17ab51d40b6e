#include "mpcctl/output/output.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>

namespace mpcmatch {
namespace {

// What a pipe holds; it also stays in the processor's cache.
constexpr size_t kOutputBufferSize = 64 * kKiB;

absl::Status ClosedPipeError() { return absl::CancelledError("the reader of the output has gone"); }

absl::Status WriteWhole(int descriptor, std::string_view bytes, std::string_view name) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else if (errno == EAGAIN) {  // Another process made the shared descriptor non-blocking.
      pollfd writable = {.fd = descriptor, .events = POLLOUT};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return errno == EPIPE ? ClosedPipeError() : ErrnoError(errno, name);
    }
  }
  return absl::OkStatus();
}

}  // namespace

Output::Output(int descriptor, std::string name)
    : descriptor_(descriptor), name_(std::move(name)), buffer_(kOutputBufferSize) {}

void Output::Write(std::string_view bytes) {
  if (bytes.size() < kOutputBufferSize) {
    return Commit(std::copy(bytes.begin(), bytes.end(), Reserve(bytes.size())));
  }
  Drain();
  if (status_.ok()) status_ = WriteWhole(descriptor_, bytes, name_);
}

void Output::WriteEscaped(std::string_view bytes, Escaping style) {
  Commit(EscapeTo(Reserve(bytes.size() * kMaxEscapeGrowth), bytes, style));
}

absl::Status Output::Flush() {
  Drain();
  return status_;
}

absl::Status Output::CheckReader() const {
  pollfd state = {.fd = descriptor_};
  const bool gone = poll(&state, 1, 0) == 1 && (state.revents & POLLERR) != 0;
  return gone ? ClosedPipeError() : absl::OkStatus();
}

void Output::MakeRoom(size_t size) {
  Drain();
  if (size > buffer_.size()) buffer_.resize(size);
}

void Output::Drain() {
  if (status_.ok()) status_ = WriteWhole(descriptor_, {buffer_.data(), used_}, name_);
  used_ = 0;
}

Output StandardOutput() { return {STDOUT_FILENO, "standard output"}; }

bool IsClosedPipe(const absl::Status& status) { return status == ClosedPipeError(); }

absl::Status PrintResult(std::string_view text) {
  return WriteWhole(STDOUT_FILENO, text, "standard output");
}

void PrintAside(std::string_view text) { WriteWhole(STDERR_FILENO, text, "").IgnoreError(); }

void PrintMessage(std::string_view message) { PrintAside(Cat("mpcctl: ", Escape(message), "\n")); }

bool IsCapableTerminal(int descriptor) {
  return isatty(descriptor) == 1 && EnvironmentVariable("TERM") != "dumb";
}

std::string EnvironmentVariable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

}  // namespace mpcmatch
