// A block as it is stored and sent. docs/storage.md gives the layout.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"
#include "common/block/block.h"
#include "common/block/block_format.h"

namespace mpcmatch {

// Random, so that no two loads ever share one.
using TextId = uint64_t;

struct BlockKey {
  TextId text = 0;
  uint32_t index = 0;

  friend auto operator<=>(const BlockKey&, const BlockKey&) = default;
};

// Some searches unpack a whole block on each thread, so a larger one stays plain.
inline constexpr uint64_t kLargestPackedBlock = 64 * kMiB;

// Whether a block's DNA is packed (packed_text.h), and whether it gets a skip index (skip_index.h).
// Neither changes an answer. Both take time to make, which only a dataset earns back.
struct BlockEncoding {
  enum class Use { kNever, kWherePays, kAlways };

  static BlockEncoding ForDataset(bool index) {
    return {Use::kWherePays, index ? Use::kWherePays : Use::kNever};
  }

  Use pack = Use::kNever;
  Use index = Use::kNever;
};

// Writes a block in the stored form, reading its text only when asked to. Not thread-safe.
class BlockEncoder {
 public:
  // `block` must outlive this.
  BlockEncoder(BlockKey key, const Block& block, BlockEncoding encoding = {})
      : key_(key), block_(block), encoding_(encoding), text_(block.text.Whole()) {}
  BlockEncoder(const BlockEncoder&) = delete;
  BlockEncoder& operator=(const BlockEncoder&) = delete;

  BlockKey key() const { return key_; }
  const Block& block() const { return block_; }

  // The file is these, end to end. Their size is a multiple of eight.
  std::span<const std::string_view> Parts();
  uint64_t FileSize();

  // The number of LF, if the block is of lines.
  uint32_t LineFeeds();

 private:
  void IndexLines();
  void PackAndIndex(std::string_view text);
  block_format::Parts Contents();
  void WriteFront(std::span<const block_format::DirectoryEntry> directory);

  const BlockKey key_;
  const Block& block_;
  const BlockEncoding encoding_;
  const WholeText text_;
  std::vector<uint32_t> line_index_;
  std::optional<TextPacker> packer_;
  std::vector<uint8_t> skip_index_;
  std::string front_;
  std::vector<std::string_view> file_;
};

// Checking the checksums reads all of a file, and the rest of decoding little of it.
enum class Checksums { kCheck, kAlreadyChecked };

// Returns a block that points into `file`, which is aligned to eight bytes. A file that is damaged,
// or is not that of `key`, is a DATA_LOSS error.
absl::StatusOr<Block> DecodeBlock(BlockKey key, std::string_view file,
                                  Checksums checksums = Checksums::kCheck);

// A hash of the whole file that takes no time: the header's checksum covers those of the parts.
// REQUIRES: `block` is from DecodeBlock.
uint64_t HashOfFile(const Block& block);

}  // namespace mpcmatch
