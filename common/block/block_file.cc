#include "common/block/block_file.h"

#include <xxhash.h>
#ifdef __x86_64__
#include <xxh_x86dispatch.h>  // Makes the calls below use the widest vectors that the CPU has.
#endif

#include <cstddef>
#include <cstring>
#include <memory>

#include "common/block/line_feeds.h"

namespace mpcmatch {
namespace {

constexpr std::array<char, 8> kBlockMagic = {'M', 'P', 'C', 'B', 'L', 'O', 'C', 'K'};
constexpr uint32_t kBlockFormatVersion = 1;
constexpr uint32_t kLinesFlag = 1;
constexpr uint32_t kSplitsCrlfFlag = 2;

struct BlockHeader {
  std::array<char, 8> magic = kBlockMagic;
  uint64_t checksum = 0;  // XXH3 of all that follows it.
  uint32_t version = kBlockFormatVersion;
  uint32_t flags = 0;
  uint64_t text_id = 0;
  uint32_t index = 0;
  uint32_t text_size = 0;
  uint32_t labels = 0;
  uint32_t names_size = 0;
  std::array<uint64_t, 2> zeros{};  // To 64 bytes, so that the text starts on a cache line.
};
static_assert(sizeof(BlockHeader) == 64);
constexpr size_t kUnsummed = offsetof(BlockHeader, version);

template <typename T>
std::string_view AsChars(std::span<T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

template <typename T>
std::span<const T> TakeSpan(std::string_view& rest, size_t count) {
  const std::span values(reinterpret_cast<const T*>(rest.data()), count);
  rest.remove_prefix(values.size_bytes());
  return values;
}

size_t LineIndexSize(uint64_t text_size) {
  return (text_size + kLineIndexStep - 1) / kLineIndexStep;
}

size_t PaddingFor(uint64_t size) { return -size % 8; }

bool LabelsAreSound(const Block& block) {
  int64_t start = -1;
  uint32_t name_end = 0;
  for (const Label& label : block.labels) {
    if (label.start <= start || label.name_end < name_end) return false;
    start = label.start;
    name_end = label.name_end;
  }
  return start <= static_cast<int64_t>(block.text.size()) && name_end == block.names.size();
}

}  // namespace

void BlockEncoder::IndexLines() {
  if (!block_.lines || !line_index_.empty()) return;
  uint32_t feeds = 0;
  for (size_t at = 0; at < block_.text.size(); at += kLineIndexStep) {
    line_index_.push_back(feeds += CountLineFeeds(block_.text.substr(at, kLineIndexStep)));
  }
}

uint32_t BlockEncoder::LineFeeds() {
  IndexLines();
  return line_index_.empty() ? 0 : line_index_.back();
}

std::array<std::string_view, 6> BlockEncoder::Parts() {
  static constexpr std::array<char, 8> kZeros{};
  IndexLines();
  const size_t unaligned = block_.text.size() + block_.names.size() + 4 * line_index_.size();
  std::array<std::string_view, 6> parts = {header_,
                                           block_.text,
                                           block_.names,
                                           {kZeros.data(), PaddingFor(unaligned)},
                                           AsChars(std::span(line_index_)),
                                           AsChars(block_.labels)};
  if (!header_.empty()) return parts;

  BlockHeader header{
      .flags = (block_.lines ? kLinesFlag : 0) | (block_.splits_crlf ? kSplitsCrlfFlag : 0),
      .text_id = key_.text,
      .index = key_.index,
      .text_size = static_cast<uint32_t>(block_.text.size()),
      .labels = static_cast<uint32_t>(block_.labels.size()),
      .names_size = static_cast<uint32_t>(block_.names.size())};
  const std::string_view header_bytes = AsChars(std::span(&header, 1));
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> hash(XXH3_createState(),
                                                                      XXH3_freeState);
  XXH3_64bits_reset(hash.get());
  parts[0] = header_bytes.substr(kUnsummed);
  for (const std::string_view part : parts)
    XXH3_64bits_update(hash.get(), part.data(), part.size());
  header.checksum = XXH3_64bits_digest(hash.get());
  parts[0] = header_ = header_bytes;
  return parts;
}

absl::StatusOr<Block> DecodeBlock(BlockKey key, std::string_view file) {
  BlockHeader header;
  if (file.size() < sizeof header) return absl::DataLossError("it is cut short");
  std::memcpy(&header, file.data(), sizeof header);
  if (header.magic != kBlockMagic ||
      header.checksum != XXH3_64bits(file.data() + kUnsummed, file.size() - kUnsummed)) {
    return absl::DataLossError("it fails its checksum");
  }
  if (header.version != kBlockFormatVersion) {
    return absl::FailedPreconditionError(
        Cat("it has format version ", header.version, ", which is from a later release"));
  }
  if (BlockKey{header.text_id, header.index} != key) {
    return absl::DataLossError("it holds another block");
  }

  Block block{.lines = (header.flags & kLinesFlag) != 0,
              .splits_crlf = (header.flags & kSplitsCrlfFlag) != 0};
  const uint64_t steps = block.lines ? LineIndexSize(header.text_size) : 0;
  const uint64_t unaligned = uint64_t{header.text_size} + header.names_size + 4 * steps;
  std::string_view rest = file.substr(sizeof header);
  if (header.text_size == 0 ||
      rest.size() != unaligned + PaddingFor(unaligned) + header.labels * sizeof(Label)) {
    return absl::DataLossError("its sizes do not add up");
  }
  block.text = AsChars(TakeSpan<char>(rest, header.text_size));
  block.names = AsChars(TakeSpan<char>(rest, header.names_size));
  rest.remove_prefix(PaddingFor(unaligned));
  block.line_index = TakeSpan<uint32_t>(rest, steps);
  block.labels = TakeSpan<Label>(rest, header.labels);
  if (!LabelsAreSound(block)) return absl::DataLossError("its sections are out of order");
  return block;
}

}  // namespace mpcmatch
