#include "common/block/packed_text.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "common/block/base_planes.h"
#include "common/block/block.h"

namespace mpcmatch {
namespace {

// Adds `size` positions from `start` on, which lie after all of `runs`.
void ExtendRuns(std::vector<PackedRun>& runs, size_t start, size_t size, uint8_t byte) {
  if (!runs.empty() && runs.back().end() == start && runs.back().byte == byte &&
      runs.back().size + size <= UINT16_MAX) {
    runs.back().size += size;
  } else {
    runs.push_back({static_cast<uint32_t>(start), static_cast<uint16_t>(size), byte});
  }
}

// Both take the 64 positions from `base` on, of which `bits` marks those to add.
void AddSmallLetters(size_t base, uint64_t bits, std::vector<PackedRun>& runs) {
  while (bits != 0) {
    const int first = std::countr_zero(bits);
    ExtendRuns(runs, base + first, std::countr_one(bits >> first), 0);
    bits &= bits + (uint64_t{1} << first);
  }
}

void AddOtherBytes(std::string_view text, size_t base, uint64_t bits,
                   std::vector<PackedRun>& runs) {
  if (bits == UINT64_MAX && std::memcmp(&text[base], &text[base + 1], 63) == 0) {
    return ExtendRuns(runs, base, 64, text[base]);
  }
  for (; bits != 0; bits &= bits - 1) {
    const size_t position = base + std::countr_zero(bits);
    ExtendRuns(runs, position, 1, text[position]);
  }
}

bool HasMoreUThanT(std::string_view text) {
  Histogram sample{};
  AddSample(text, sample);
  return sample['U'] + sample['u'] > sample['T'] + sample['t'];
}

bool RunsAreSound(std::span<const PackedRun> runs, size_t text_size) {
  size_t end = 0;
  for (const PackedRun& run : runs) {
    if (run.start < end || run.size == 0 || run.byte > UINT8_MAX) return false;
    end = run.end();
  }
  return end <= text_size;
}

}  // namespace

std::span<const PackedRun> PackedText::RunsIn(std::span<const PackedRun> runs, size_t from,
                                              size_t limit) {
  if (from >= limit) return {};
  const auto first = std::ranges::upper_bound(runs, from, {}, &PackedRun::end);
  // No run is empty, so a short range needs only a short search.
  const auto last = first + std::min<size_t>(runs.end() - first, limit - from);
  return {first, std::ranges::lower_bound(first, last, limit, {}, &PackedRun::start)};
}

void PackedText::Unpack(size_t from, std::span<char> out) const {
  const size_t limit = from + out.size();
  const Bases capitals = rna ? kRnaBases : kDnaBases;
  Bases small = capitals;
  for (uint8_t& letter : small) letter |= kSmallLetterBit;

  size_t done = from;
  const auto spell_up_to = [&](size_t end, const Bases& bases) {
    if (end <= done) return;
    SpellCodes(*this, done, end - done, bases, out.subspan(done - from));
    done = end;
  };
  // Runs that are turning to zeros (block.h) are out of order, so each is held to the range.
  for (const PackedRun run : RunsIn(small_letters, from, limit)) {
    spell_up_to(std::min<size_t>(run.start, limit), capitals);
    spell_up_to(std::min(run.end(), limit), small);
  }
  spell_up_to(limit, capitals);
  for (const PackedRun run : RunsIn(other_bytes, from, limit)) {
    const size_t start = std::max<size_t>(run.start, from);
    const size_t end = std::min(run.end(), limit);
    if (start < end) std::memset(&out[start - from], run.byte, end - start);
  }
}

bool PackedText::IsSound() const {
  return low.size() == PlaneWords(size) && high.size() == low.size() &&
         RunsAreSound(small_letters, size) && RunsAreSound(other_bytes, size);
}

std::optional<TextPacker> TextPacker::Pack(std::string_view text, size_t most_runs) {
  TextPacker packer;
  packer.size_ = text.size();
  packer.rna_ = HasMoreUThanT(text);
  const Bases& bases = packer.rna_ ? kRnaBases : kDnaBases;
  const auto add = [&](const ByteTraits& word) {
    const size_t base = 64 * packer.low_.size();
    packer.low_.push_back(word.low);
    packer.high_.push_back(word.high);
    AddSmallLetters(base, word.small, packer.small_letters_);
    AddOtherBytes(text, base, word.other, packer.other_bytes_);
  };
  const auto has_room = [&] {
    return packer.small_letters_.size() + packer.other_bytes_.size() <= most_runs;
  };

  packer.low_.reserve(PackedText::PlaneWords(text.size()));
  packer.high_.reserve(PackedText::PlaneWords(text.size()));
  std::array<ByteTraits, 64> room;
  std::string_view rest = text;
  while (rest.size() >= 64 && has_room()) {
    const std::span words = std::span(room).first(std::min(room.size(), rest.size() / 64));
    ClassifyBytes(rest.data(), bases, words);
    std::ranges::for_each(words, add);
    rest.remove_prefix(64 * words.size());
  }
  if (!rest.empty() && has_room()) {
    std::array<char, 64> last;
    last.fill('A');  // It has no trait.
    rest.copy(last.data(), last.size());
    ClassifyBytes(last.data(), bases, std::span(room).first(1));
    add(room.front());
  }
  if (!has_room()) return std::nullopt;
  packer.low_.resize(PackedText::PlaneWords(text.size()));
  packer.high_.resize(PackedText::PlaneWords(text.size()));
  return packer;
}

}  // namespace mpcmatch
