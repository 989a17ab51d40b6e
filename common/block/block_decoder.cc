#include <algorithm>
#include <cstring>

#include "common/block/block_file.h"
#include "common/block/block_format.h"

namespace mpcmatch {
namespace block_format {
namespace {

absl::Status WrongSizes() { return absl::DataLossError("its sizes do not add up"); }

std::string_view Take(std::string_view& rest, size_t size) {
  const std::string_view taken = rest.substr(0, size);
  rest.remove_prefix(taken.size());
  return taken;
}

uint64_t LineCountsSize(const Header& header) {
  if ((header.flags & kLinesFlag) == 0) return 0;
  return (header.text_size + kLineIndexStep - 1) / kLineIndexStep * sizeof(uint32_t);
}

absl::StatusOr<Parts> PartsOfVersion1(const Header& header, std::string_view rest) {
  const uint64_t counts = LineCountsSize(header);
  const uint64_t unaligned = uint64_t{header.text_size} + header.names_size + counts;
  if (rest.size() != unaligned + PaddingFor(unaligned) + header.labels * sizeof(Label)) {
    return WrongSizes();
  }
  Parts parts;
  parts(Part::kText) = Take(rest, header.text_size);
  parts(Part::kNames) = Take(rest, header.names_size);
  Take(rest, PaddingFor(unaligned));
  parts(Part::kLineCounts) = Take(rest, counts);
  parts(Part::kLabels) = rest;
  return parts;
}

absl::StatusOr<Parts> PartsInDirectory(const Header& header, std::string_view file,
                                       Checksums checksums) {
  Parts parts;
  std::string_view rest = file.substr(FrontSize(header.parts));
  for (size_t i = 0, next_part = 0; i < header.parts; ++i) {
    DirectoryEntry entry;
    std::memcpy(&entry, &file[sizeof header + i * sizeof entry], sizeof entry);
    if (entry.part < next_part || entry.part >= parts.size()) {
      return absl::DataLossError("its directory is out of order");
    }
    next_part = entry.part + 1;
    if (entry.size > rest.size() || PaddingFor(entry.size) > rest.size() - entry.size) {
      return absl::DataLossError("it is cut short");
    }
    parts[entry.part] = Take(rest, entry.size);
    const std::string_view padding = Take(rest, PaddingFor(entry.size));
    if (checksums == Checksums::kCheck &&
        (ChecksumOf(parts[entry.part]) != entry.checksum ||
         padding.find_first_not_of('\0') != std::string_view::npos)) {
      return absl::DataLossError(Cat("it fails the checksum of its ", kPartNames[entry.part]));
    }
  }
  if (!rest.empty()) return WrongSizes();
  return parts;
}

// Sets `values`, and returns whether they are all of `bytes`.
template <typename T>
bool View(std::string_view bytes, std::span<const T>& values) {
  values = {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
  return values.size_bytes() == bytes.size();
}

absl::StatusOr<BlockText> TextIn(const Header& header, Parts parts) {
  if (header.text_size == 0) return WrongSizes();
  if (parts(Part::kText).size() == header.text_size) return BlockText(parts(Part::kText));
  PackedText packed{.size = header.text_size, .rna = (header.flags & kRnaFlag) != 0};
  const bool sound = parts(Part::kText).empty() && packed.size <= kLargestPackedBlock &&
                     View(parts(Part::kLowPlane), packed.low) &&
                     View(parts(Part::kHighPlane), packed.high) &&
                     View(parts(Part::kSmallLetters), packed.small_letters) &&
                     View(parts(Part::kOtherBytes), packed.other_bytes) && packed.IsSound();
  if (!sound) return WrongSizes();
  return BlockText(packed);
}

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

absl::StatusOr<Block> BlockOf(const Header& header, Parts parts) {
  Block block{.names = parts(Part::kNames),
              .lines = (header.flags & kLinesFlag) != 0,
              .splits_crlf = (header.flags & kSplitsCrlfFlag) != 0};
  MPC_ASSIGN_OR_RETURN(block.text, TextIn(header, parts));
  if (parts(Part::kLineCounts).size() != LineCountsSize(header) ||
      !View(parts(Part::kLineCounts), block.line_index) ||
      !View(parts(Part::kLabels), block.labels)) {
    return WrongSizes();
  }
  if (!LabelsAreSound(block)) return absl::DataLossError("its sections are out of order");
  if (std::span<const uint8_t> tables; View(parts(Part::kSkipIndex), tables) && !tables.empty()) {
    if (tables.size() != SkipIndex::SizeFor(header.text_size)) return WrongSizes();
    block.skip_index = SkipIndex(header.text_size, tables);
  }
  return block;
}

absl::StatusOr<Header> CheckedHeader(std::string_view file, Checksums checksums) {
  Header header;
  if (file.size() < sizeof header) return absl::DataLossError("it is cut short");
  std::memcpy(&header, file.data(), sizeof header);
  const uint64_t summed = header.version == 1 ? file.size() : FrontSize(header.parts);
  if (header.magic != kMagic || summed > file.size() ||
      (checksums == Checksums::kCheck &&
       header.checksum != ChecksumOf(file.substr(kUnsummed, summed - kUnsummed)))) {
    return absl::DataLossError("it fails its checksum");
  }
  if (header.version > kVersion) {
    return absl::FailedPreconditionError(
        Cat("it has format version ", header.version, ", which is from a later release"));
  }
  return header;
}

}  // namespace
}  // namespace block_format

absl::StatusOr<Block> DecodeBlock(BlockKey key, std::string_view file, Checksums checksums) {
  MPC_ASSIGN_OR_RETURN(const block_format::Header header,
                       block_format::CheckedHeader(file, checksums));
  if (BlockKey{header.text_id, header.index} != key) {
    return absl::DataLossError("it holds another block");
  }
  MPC_ASSIGN_OR_RETURN(const block_format::Parts parts,
                       header.version == 1
                           ? block_format::PartsOfVersion1(header, file.substr(sizeof header))
                           : block_format::PartsInDirectory(header, file, checksums));
  MPC_ASSIGN_OR_RETURN(Block block, block_format::BlockOf(header, parts));
  block.file = file;
  return block;
}

uint64_t HashOfFile(const Block& block) {
  block_format::Header header;
  std::memcpy(&header, block.file.data(), sizeof header);
  return header.checksum;
}

}  // namespace mpcmatch
