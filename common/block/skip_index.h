// Says which parts of a block cannot hold a literal, so that a search need not read them. The
// method is qgrep's.
//
// The block is cut into *stretches* of up to 64 KiB, and each has a Bloom filter of its *grams*:
// all rows of four bytes, with case ignored. A stretch can hold `mutex` only if its filter has both
// `mute` and `utex`. A filter also takes the grams a little way into the next stretch, so a literal
// that begins in a stretch has all of its grams in that one filter.
//
// The filters of eight stretches, a *group*, share a table with one byte for each bucket and one
// bit of it for each stretch. So one load tests a gram against half a megabyte of text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace mpcmatch {

// A view of an index. Whoever made it keeps the memory alive.
class SkipIndex {
 public:
  static constexpr size_t kGramSize = 4;
  static constexpr size_t kLongestLiteral = 64;
  static constexpr size_t kStretchesInGroup = 8;
  // The bits of a byte that a gram keeps. The other one tells the cases of a letter apart.
  static constexpr uint8_t kKeptBits = 0xDF;

  // A gram is its bytes as a little-endian word. The factor is odd and has well-mixed bits.
  static constexpr uint32_t kHashFactor = 0x9E3779B1;
  static constexpr uint16_t HashOf(uint32_t gram) {
    return (gram & kKeptBits * 0x01010101U) * kHashFactor >> 16;
  }

  // The tables for a text. They have a sixteenth of its size.
  static std::vector<uint8_t> Build(std::string_view text);
  static size_t SizeFor(size_t text_size) { return SkipIndex(text_size, {}).TableBytes(); }

  // Whether a few samples of `text` leave their filters empty enough to rule anything out.
  static bool SuitsText(std::string_view text);

  SkipIndex() = default;
  // REQUIRES: text_size > 0.
  SkipIndex(size_t text_size, std::span<const uint8_t> tables);

  bool empty() const { return tables_.empty(); }
  size_t groups() const { return groups_; }
  size_t stretch_size() const { return stretch_size_; }

  // Bit i says that stretch i of `group` may have a gram with this hash.
  uint8_t StretchesWith(size_t group, uint16_t hash) const {
    return tables_[group * buckets_ + (hash * buckets_ >> 16)];
  }

 private:
  size_t TableBytes() const { return groups_ * buckets_; }
  // Sets the bucket of each gram of a stretch to 0xFF.
  void MarkStretch(std::string_view text, size_t stretch, std::span<uint8_t> filter) const;

  std::span<const uint8_t> tables_;
  size_t groups_ = 0;
  size_t stretch_size_ = 0;
  size_t buckets_ = 0;  // Of one filter.
};

}  // namespace mpcmatch
