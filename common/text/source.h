#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>

#include "common/base/cancellation.h"
#include "common/base/status.h"
#include "common/text/record_sink.h"

namespace mpcmatch {

// How much of an input decides its format and encoding.
inline constexpr size_t kHeadSize = 64 * kKiB;

// How much will do as the head of a pipe that has run dry.
enum class LiveHead { kWhole, kEnoughForFormat, kOneLine };

// What all stages of reading share. Any function or pointer may be null.
struct ReadContext {
  // A few such buffers fit a core's L2 cache, yet the cost of a call is lost in filling one.
  size_t buffer_size = 256 * kKiB;
  // The most history that a compressed stream may ask for: that of `zstd --long=31`.
  uint64_t max_window = 2 * kGiB;
  size_t threads = 1;  // For a stage that can use several.
  std::function<void(std::string_view message)> on_warning;
  std::function<void(uint64_t size)> on_read;  // So many more bytes came from a file.
  // A pipe has run dry, and is about to be waited for. An error fails the source.
  std::function<absl::Status()> on_pause;
  Cancellation* stop = nullptr;  // Ends such a wait.
  LiveHead live_head = LiveHead::kWhole;
};

// A stretch of a regular file, which any thread may read.
struct FileRange {
  uint64_t size() const { return end - begin; }

  std::shared_ptr<const File> file;
  uint64_t begin = 0;
  uint64_t end = 0;
};

// A stream of bytes with look-ahead: a file, or a stage that transforms another source.
// A failure looks like the end of the stream, so whoever meets the end must check status().
class Source {
 public:
  // `context` must outlive the source.
  Source(std::string name, const ReadContext& context)
      : name_(std::move(name)), context_(context) {}
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  // The next bytes: at least `size` of them, unless the stream ends first, and often many more.
  // They stay valid until the next Peek.
  std::string_view Peek(size_t size = 1) {
    if (ready_.size() < size) Refill(size);
    return ready_;
  }
  // The next kHeadSize bytes, or all that are left. Of a pipe that has run dry it gives fewer, if
  // the context lets it.
  std::string_view PeekHead();
  // Whether the head that PeekHead gave is all that is left.
  bool HeadIsAll() const { return ended_ && ready_.size() < kHeadSize; }
  // Whether `prefix` comes next. It waits for no more bytes than it takes to tell.
  bool StartsWith(std::string_view prefix);

  // REQUIRES: Peek has shown that many bytes.
  void Skip(size_t size) { ready_.remove_prefix(size); }

  // Takes the next `size` bytes, which stay valid until the next Peek. Fewer only at the end.
  std::string_view Take(size_t size);
  // Passes over `size` bytes, shown or not. False if the stream ends first.
  bool Discard(uint64_t size);

  // Appends all that is left to `sink`.
  virtual absl::Status Drain(RecordSink& sink);

  // Whether more bytes than Peek has shown would have to be waited for.
  virtual bool Stalls() { return false; }

  virtual bool IsDecompressed() const { return false; }

  // What is left, if that is a plain stretch of a file.
  virtual std::optional<FileRange> Rest() { return std::nullopt; }

  // The lines of the file that come before this source's first byte. It may be slow.
  virtual uint64_t LinesBefore() { return 0; }

  const std::string& name() const { return name_; }
  const ReadContext& context() const { return context_; }
  const absl::Status& status() const { return status_; }

  // An error about the content, under the input's name. If the stream has failed, that is the
  // likelier cause, and is returned instead.
  absl::Status Malformed(std::string_view message) const;
  void Warn(std::string_view message) const;

 protected:
  // A Drain for a source that can `read` the bytes that Peek has not shown to any place.
  absl::Status DrainIntoRoom(RecordSink& sink,
                             absl::FunctionRef<absl::StatusOr<size_t>(std::span<char>)> read);

 private:
  // More bytes, valid until the next call; none at the end.
  virtual absl::StatusOr<std::string_view> Produce() = 0;
  // Waits until there is something to produce. It may call the context's on_pause.
  virtual absl::Status AwaitInput() { return absl::OkStatus(); }
  // Whether Produce is known to give no more, which spares Peek a copy of what it has.
  virtual bool Exhausted() const { return false; }

  void Refill(size_t size);

  const std::string name_;
  const ReadContext& context_;
  std::string_view ready_;
  std::string joined_;      // Parts that one Peek had to show together.
  bool is_joined_ = false;  // Whether ready_ is the tail of joined_.
  bool ended_ = false;
  absl::Status status_;
};

// Serves `bytes`, which must outlive it, in parts of the context's buffer size.
class MemorySource final : public Source {
 public:
  MemorySource(std::string name, const ReadContext& context, std::string_view bytes)
      : Source(std::move(name), context), rest_(bytes) {}

 private:
  absl::StatusOr<std::string_view> Produce() override;

  std::string_view rest_;
};

}  // namespace mpcmatch
