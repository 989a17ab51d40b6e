// The one way to read the bytes of a block, whether they are stored plain or packed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "common/block/packed_text.h"

namespace mpcmatch {

// All bytes of a block in a row. Copies share them.
class WholeText {
 public:
  explicit WholeText(std::string_view bytes, std::shared_ptr<const void> unpacked = nullptr)
      : bytes_(bytes), unpacked_(std::move(unpacked)) {}

  // Readable while this, and the block, live.
  std::string_view bytes() const { return bytes_; }

 private:
  std::string_view bytes_;
  std::shared_ptr<const void> unpacked_;
};

// A view of a block's text. Reading a plain text copies nothing, and reading a packed one unpacks
// what is asked for. Thread-safe.
//
// A range may pass the end of the text, and then stops there. REQUIRES: no offset does.
class BlockText {
 public:
  BlockText() = default;
  BlockText(std::string_view plain)  // NOLINT(google-explicit-constructor)
      : plain_(plain.data()), size_(plain.size()) {}
  explicit BlockText(const PackedText& packed);

  size_t size() const { return size_; }
  // Null if the text is plain.
  const PackedText* packed() const { return packed_ == nullptr ? nullptr : &Packed(); }

  // `size` bytes from `offset` on. They may lie in `buffer`.
  std::string_view Read(size_t offset, size_t size, std::string& buffer) const {
    if (packed_ == nullptr) return {plain_ + offset, std::min(size, size_ - offset)};
    buffer.clear();
    AppendTo(buffer, offset, size);
    return buffer;
  }
  void AppendTo(std::string& out, size_t offset, size_t size) const;
  std::string Copy(size_t offset, size_t size = SIZE_MAX) const;
  // The last `size` bytes, or all.
  std::string CopyTail(size_t size) const { return Copy(size_ - std::min(size, size_)); }

  char operator[](size_t offset) const {
    return packed_ == nullptr ? plain_[offset] : Copy(offset, 1).front();
  }

  // For a scan that may read anywhere. Unpacking takes about as long as one scan, and all who hold
  // the result at a time share it. A worker's blocks do not fit its memory unpacked, so a machine
  // gives the result up before it waits for a round, or reserves UnpackedMemory for it.
  WholeText Whole() const { return packed_ == nullptr ? WholeText({plain_, size_}) : Unpacked(); }
  size_t UnpackedMemory() const { return packed_ == nullptr ? 0 : size_; }
  // Whether somebody holds an unpacked copy.
  bool IsUnpacked() const;

  // The first and the last LF in [from, limit), or kNone; and the number of them.
  static constexpr size_t kNone = std::string_view::npos;
  size_t FindLineFeed(size_t from, size_t limit = SIZE_MAX) const;
  size_t FindLastLineFeed(size_t from, size_t limit) const;
  size_t CountLineFeeds(size_t from, size_t limit) const;

 private:
  struct Shared;

  const PackedText& Packed() const;
  WholeText Unpacked() const;

  const char* plain_ = nullptr;
  size_t size_ = 0;
  std::shared_ptr<Shared> packed_;
};

// Reads many short stretches that mostly lie close together, such as the texts of matches.
class TextReader {
 public:
  // `text` must outlive this.
  explicit TextReader(const BlockText& text) : text_(text) {}

  // As BlockText::Read. The result lasts until the next call.
  std::string_view Read(size_t offset, size_t size) {
    size = std::min(size, text_.size() - offset);
    if (offset < offset_ || offset + size > offset_ + window_.size()) Load(offset, size);
    return {window_.data() + (offset - offset_), size};
  }

 private:
  void Load(size_t offset, size_t size);

  const BlockText& text_;
  size_t offset_ = 0;
  std::string_view window_;
  std::string buffer_;
};

}  // namespace mpcmatch
