#include <cstring>
#include <numeric>

#include "common/block/block_file.h"
#include "common/block/block_format.h"

namespace mpcmatch {
namespace {

// Whether nearly all of a sample are bases. Such a text has all of its few grams everywhere, so an
// index would rule nothing out, however empty it is.
bool IsMostlyBases(std::string_view text) {
  Histogram sample{};
  AddSample(text, sample);
  uint64_t bases = 0;
  for (const uint8_t letter : std::string_view("ACGTUNacgtun")) bases += sample[letter];
  return 10 * bases >= 9 * std::accumulate(sample.begin(), sample.end(), uint64_t{0});
}

std::optional<TextPacker> PackToHalf(std::string_view text) {
  const size_t planes = 2 * sizeof(uint64_t) * PackedText::PlaneWords(text.size());
  if (text.size() > kLargestPackedBlock || planes > text.size() / 2) return std::nullopt;
  return TextPacker::Pack(text, (text.size() / 2 - planes) / sizeof(PackedRun));
}

}  // namespace

void BlockEncoder::IndexLines() {
  if (!block_.lines || !line_index_.empty()) return;
  uint32_t feeds = 0;
  for (size_t at = 0; at < block_.text.size(); at += kLineIndexStep) {
    line_index_.push_back(feeds += block_.text.CountLineFeeds(at, at + kLineIndexStep));
  }
}

uint32_t BlockEncoder::LineFeeds() {
  IndexLines();
  return line_index_.empty() ? 0 : line_index_.back();
}

void BlockEncoder::PackAndIndex(std::string_view text) {
  using enum BlockEncoding::Use;
  const bool chooses = encoding_.pack == kWherePays || encoding_.index == kWherePays;
  const bool bases = chooses && IsMostlyBases(text);
  if (encoding_.pack == kAlways) packer_ = TextPacker::Pack(text, SIZE_MAX);
  if (encoding_.pack == kWherePays && bases) packer_ = PackToHalf(text);
  if (encoding_.index == kAlways ||
      (encoding_.index == kWherePays && !bases && SkipIndex::SuitsText(text))) {
    skip_index_ = SkipIndex::Build(text);
  }
}

block_format::Parts BlockEncoder::Contents() {
  using block_format::AsChars;
  using enum block_format::Part;
  IndexLines();
  PackAndIndex(text_.bytes());
  block_format::Parts parts;
  if (packer_) {
    const PackedText packed = packer_->packed();
    parts(kLowPlane) = AsChars(packed.low);
    parts(kHighPlane) = AsChars(packed.high);
    parts(kSmallLetters) = AsChars(packed.small_letters);
    parts(kOtherBytes) = AsChars(packed.other_bytes);
  } else {
    parts(kText) = text_.bytes();
  }
  parts(kNames) = block_.names;
  parts(kLineCounts) = AsChars(std::span(line_index_));
  parts(kLabels) = AsChars(block_.labels);
  parts(kSkipIndex) = AsChars(std::span(skip_index_));
  return parts;
}

void BlockEncoder::WriteFront(std::span<const block_format::DirectoryEntry> directory) {
  const block_format::Header header{
      .flags = (block_.lines ? block_format::kLinesFlag : 0) |
               (block_.splits_crlf ? block_format::kSplitsCrlfFlag : 0) |
               (packer_ && packer_->packed().rna ? block_format::kRnaFlag : 0),
      .text_id = key_.text,
      .index = key_.index,
      .text_size = static_cast<uint32_t>(block_.text.size()),
      .parts = static_cast<uint32_t>(directory.size())};
  front_ = Cat(block_format::AsChars(std::span(&header, 1)), block_format::AsChars(directory));
  front_.resize(block_format::FrontSize(directory.size()));
  const uint64_t checksum =
      block_format::ChecksumOf(std::string_view(front_).substr(block_format::kUnsummed));
  std::memcpy(&front_[offsetof(block_format::Header, checksum)], &checksum, sizeof checksum);
}

std::span<const std::string_view> BlockEncoder::Parts() {
  if (!file_.empty()) return file_;
  static constexpr std::array<char, 8> kZeros{};
  const block_format::Parts parts = Contents();
  std::vector<block_format::DirectoryEntry> directory;
  for (uint32_t part = 0; part < parts.size(); ++part) {
    const std::string_view bytes = parts[part];
    if (bytes.empty()) continue;
    directory.push_back(
        {.part = part, .size = bytes.size(), .checksum = block_format::ChecksumOf(bytes)});
    file_.push_back(bytes);
    file_.emplace_back(kZeros.data(), block_format::PaddingFor(bytes.size()));
  }
  WriteFront(directory);
  file_.insert(file_.begin(), front_);
  return file_;
}

uint64_t BlockEncoder::FileSize() {
  uint64_t size = 0;
  for (const std::string_view part : Parts()) size += part.size();
  return size;
}

}  // namespace mpcmatch
