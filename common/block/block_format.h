// The structures at the beginning of a block's file. docs/storage.md draws the layout.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace mpcmatch::block_format {

inline constexpr std::array<char, 8> kMagic = {'M', 'P', 'C', 'B', 'L', 'O', 'C', 'K'};
inline constexpr uint32_t kVersion = 2;

inline constexpr uint32_t kLinesFlag = 1;
inline constexpr uint32_t kSplitsCrlfFlag = 2;
inline constexpr uint32_t kRnaFlag = 4;

struct Header {
  std::array<char, 8> magic = kMagic;
  // Of what follows it, up to the end of the directory. In version 1, up to the end of the file.
  uint64_t checksum = 0;
  uint32_t version = kVersion;
  uint32_t flags = 0;
  uint64_t text_id = 0;
  uint32_t index = 0;
  uint32_t text_size = 0;
  uint32_t labels = 0;      // Only in version 1, which has no directory.
  uint32_t names_size = 0;  // Likewise.
  uint32_t parts = 0;       // The entries of the directory.
  std::array<uint32_t, 3> zeros{};
};
static_assert(sizeof(Header) == 64);
inline constexpr size_t kUnsummed = offsetof(Header, version);

// In the order in which a file has them.
enum class Part : uint32_t {
  kText,
  kLowPlane,
  kHighPlane,
  kSmallLetters,
  kOtherBytes,
  kNames,
  kLineCounts,
  kLabels,
  kSkipIndex,
};
inline constexpr std::array<std::string_view, 9> kPartNames = {"text",
                                                               "low plane",
                                                               "high plane",
                                                               "list of small letters",
                                                               "list of other bytes",
                                                               "names",
                                                               "line counts",
                                                               "labels",
                                                               "skip index"};

// The bytes of each part. A file leaves out those that are empty.
struct Parts : std::array<std::string_view, kPartNames.size()> {
  std::string_view& operator()(Part part) { return (*this)[static_cast<size_t>(part)]; }
};

struct DirectoryEntry {
  uint32_t part = 0;
  uint32_t zero = 0;
  uint64_t size = 0;
  uint64_t checksum = 0;
};

// The header and the directory, with zeros after them so that the text starts on a cache line.
constexpr uint64_t FrontSize(uint64_t parts) {
  return (sizeof(Header) + parts * sizeof(DirectoryEntry) + 63) / 64 * 64;
}

// The zeros after a part of this size.
constexpr size_t PaddingFor(uint64_t size) { return -size % 8; }

uint64_t ChecksumOf(std::string_view bytes);

template <typename T>
std::string_view AsChars(std::span<T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

}  // namespace mpcmatch::block_format
