#include "common/kernels/packed/packed_matcher.h"

#include <algorithm>
#include <string>
#include <utility>

#include <absl/container/flat_hash_map.h>

namespace mpcmatch {
namespace {

constexpr size_t kMostPackedEntries = 100'000;
// A pass for grams takes about as long as sieving the planes for so many entries.
constexpr size_t kPlanePassesPerGramPass = 8;
// Beyond these, the kernels for bytes are quicker.
constexpr size_t kMostExactPlanePasses = 32;
constexpr size_t kMostInexactPlanePasses = 256;
constexpr size_t kStartsPerCandidate = 128;
// Lets a few candidates pass among however few starts.
constexpr size_t kSpareCandidates = 16;

// The first of the longest rows of single codes, which may be too short for a GramSieve.
GramSieve::Row BestRowOf(std::span<const SymbolCodes> codes) {
  GramSieve::Row best;
  GramSieve::Row row;
  for (uint32_t i = 0; i < codes.size() && best.size < GramSieve::kLongestRow; ++i) {
    if (!codes[i].IsOneCode()) {
      row = {.offset = i + 1};
      continue;
    }
    const uint32_t code = std::countr_zero(codes[i].any);
    row.low |= (code & 1) << row.size;
    row.high |= (code >> 1) << row.size;
    if (++row.size > best.size) best = row;
  }
  return best;
}

std::vector<CodeProbe> CodeProbesOf(std::span<const SymbolCodes> codes) {
  std::vector<CodeProbe> probes;
  for (size_t i = 0; i < codes.size(); ++i) {
    if (codes[i].any != kAllCodes) probes.push_back({static_cast<uint8_t>(i), codes[i].any});
  }
  std::ranges::stable_sort(probes, {}, [](CodeProbe probe) { return std::popcount(probe.codes); });
  return probes;
}

}  // namespace

PackedMatcher::PackedMatcher(const Alphabet& alphabet, std::span<const Element> elements,
                             std::span<const Dictionary::Entry> entries, uint32_t mismatches,
                             MemoryBudget& memory)
    : alphabet_(alphabet), elements_(elements), entries_(entries), mismatches_(mismatches) {
  if (entries.size() > kMostPackedEntries || mismatches > kMostSievedMismatches) return;
  auto reserved =
      memory.ReserveSpare(MemoryBudget::Spare::kTables, entries.size() * GramSieve::kBytesPerRow);
  if (!reserved) return;

  const bool wants_grams = mismatches == 0 && entries.size() > kPlanePassesPerGramPass;
  absl::flat_hash_map<Symbol, SymbolCodes> known;
  std::vector<SymbolCodes> codes;
  std::vector<GramSieve::Row> rows;
  for (uint32_t number = 0; number < entries.size(); ++number) {
    const auto [begin, size] = entries[number];
    longest_ = std::max<size_t>(longest_, size);
    codes.clear();
    for (const Element element :
         elements.subspan(begin, std::min<size_t>(size, kMostSievedElements))) {
      const auto [place, is_new] = known.try_emplace(element.symbol());
      if (is_new) place->second = SymbolCodes::Of(alphabet, element.symbol());
      codes.push_back(place->second);
    }
    GramSieve::Row row = BestRowOf(codes);
    if (wants_grams && row.size >= GramSieve::kShortestRow) {
      row.entry = number;
      rows.push_back(row);
      decides_capitals_ &= row.size == size;
    } else {
      if (probed_.size() == (mismatches == 0 ? kMostExactPlanePasses : kMostInexactPlanePasses)) {
        return;
      }
      probed_.push_back({number, CodeProbesOf(codes)});
      if (mismatches == 0) probed_.back().nibbles = NibbleSieve::For(probed_.back().probes);
      decides_capitals_ &= codes.size() == size;
    }
  }
  for (const auto& [symbol, its] : known) {
    strays_ |= its.strays;
    decides_capitals_ &= its.capitals == its.any;
    decides_small_letters_ &= its.small == its.any;
  }
  if (!rows.empty()) grams_.emplace(std::move(rows));
  memory_ = std::move(reserved);
}

bool PackedMatcher::Sieve(const PackedText& text, Extent starts,
                          std::vector<DictionaryHit>& out) const {
  out.clear();
  if (!memory_) return false;
  if (starts.empty()) return true;
  const auto is_stray = [this](const PackedRun& run) { return strays_[run.byte]; };
  if (strays_.any() && std::ranges::any_of(PackedText::RunsIn(text.other_bytes, starts.begin,
                                                              starts.end + kMostSievedElements),
                                           is_stray)) {
    return false;
  }

  const size_t most = starts.size() / kStartsPerCandidate + kSpareCandidates;
  if (grams_ && !grams_->Find(text, starts, most, out)) return false;
  thread_local std::vector<uint32_t> passed;
  for (const auto& [entry, probes, nibbles] : probed_) {
    passed.clear();
    const size_t room = most - out.size();
    const bool sparse = nibbles ? nibbles->Find(text, starts, room, passed)
                                : SievePlanes(text, probes, mismatches_, starts, room, passed);
    if (!sparse) return false;
    for (const uint32_t start : passed) out.push_back({start, entry});
  }
  std::erase_if(
      out, [&](DictionaryHit hit) { return entries_[hit.entry].size > text.size - hit.start; });
  if (entries_.size() > 1) std::ranges::sort(out);
  return true;
}

bool PackedMatcher::List(const PackedText& text, Extent starts,
                         std::vector<DictionaryHit>& out) const {
  if (!Sieve(text, starts, out)) return false;
  if (out.empty() || CodesDecide(text, {out.front().start, out.back().start + longest_})) {
    return true;
  }
  size_t compared = 0;
  for (const DictionaryHit hit : out) compared += entries_[hit.entry].size;
  if (compared > starts.size() + kSpareCandidates * kMostSievedElements) return false;
  std::erase_if(out, [&](DictionaryHit hit) { return !Occurs(text, hit); });
  return true;
}

bool PackedMatcher::CodesDecide(const PackedText& text, Extent part) const {
  const auto is_free_of = [part](std::span<const PackedRun> runs) {
    return PackedText::RunsIn(runs, part.begin, part.end).empty();
  };
  return decides_capitals_ && !text.rna && is_free_of(text.other_bytes) &&
         (decides_small_letters_ || is_free_of(text.small_letters));
}

bool PackedMatcher::Occurs(const PackedText& text, DictionaryHit hit) const {
  const auto [begin, size] = entries_[hit.entry];
  thread_local std::string bytes;
  bytes.resize(size);
  text.Unpack(hit.start, bytes);
  return std::ranges::equal(elements_.subspan(begin, size), bytes, [this](Element one, char byte) {
    return alphabet_.Accepts(one.symbol(), byte);
  });
}

}  // namespace mpcmatch
