#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "common/base/status.h"
#include "common/block/text_sink.h"

namespace mpcmatch {

// How much of an input decides its format and encoding.
inline constexpr size_t kHeadSize = 64 * kKiB;

// What all stages of reading share. Either function may be null.
struct ReadContext {
  // A few such buffers fit a core's L2 cache, yet the cost of a call is lost in filling one.
  size_t buffer_size = 256 * kKiB;
  // The most history that a compressed stream may ask for: that of `zstd --long=31`.
  uint64_t max_window = 2 * kGiB;
  std::function<void(std::string_view message)> on_warning;
  std::function<void(uint64_t size)> on_read;  // So many more bytes came from a file.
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
  // The next kHeadSize bytes, or all that are left.
  std::string_view PeekHead() { return Peek(kHeadSize).substr(0, kHeadSize); }

  // REQUIRES: Peek has shown that many bytes.
  void Skip(size_t size) { ready_.remove_prefix(size); }

  // Appends all that is left to `sink`.
  virtual absl::Status Drain(TextSink& sink);

  const std::string& name() const { return name_; }
  const ReadContext& context() const { return context_; }
  const absl::Status& status() const { return status_; }

  // An error about the content, under the input's name. If the stream has failed, that is the
  // likelier cause, and is returned instead.
  absl::Status Malformed(std::string_view message) const;
  void Warn(std::string_view message) const;

 private:
  // More bytes, valid until the next call; none at the end.
  virtual absl::StatusOr<std::string_view> Produce() = 0;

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
