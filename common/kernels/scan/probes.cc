#include "common/kernels/scan/probes.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <optional>

#include "common/pattern/character_set.h"

namespace mpcmatch {
namespace {

// The filter decides 256 starts with one branch. At this share of candidates, one such branch in
// ten or so is mispredicted, which costs about as much as one more probe everywhere.
constexpr double kLeadSurvival = 1.0 / 2500;
// Letters that stand together in a pattern tend to do so in the text, which a histogram cannot
// show; and a third probe is hidden behind the wait for memory.
constexpr size_t kMinLeadProbes = 3;
// Beside a bit test. They take about two and six vector operations to its one, and each a load.
constexpr double kLookUpCost = 1.5;
constexpr double kTableCost = 3;

constexpr uint32_t kEveryByte = 0x01010101;
// The masks under which a look-up is tried: with case, and without.
constexpr std::array<uint8_t, 2> kLookUpMasks = {0xFF, 0xDF};

using NibbleTable = std::array<uint8_t, 16>;

bool IsBitTest(std::string_view members) {
  return BitTest::Around(members).size() == members.size();
}

// Exists if the members are ASCII and, under `mask`, their low nibbles tell them apart. That holds
// for digits, hex letters and most sets of nucleotides.
std::optional<NibbleTable> LookUpFor(std::string_view members, uint8_t mask) {
  if (std::ranges::count(kLookUpMasks, mask) == 0) return std::nullopt;
  NibbleTable table;
  for (int nibble = 0; nibble < 16; ++nibble) table[nibble] = nibble ^ 1;
  size_t passing = 0;
  for (const uint8_t byte : members) {
    uint8_t& entry = table[byte % 16];
    if (entry % 16 != byte % 16) {
      entry = byte;
      passing += BitTest{.mask = mask}.size();
    }
    if (byte >= 0x80 || ((entry ^ byte) & mask) != 0) return std::nullopt;
  }
  return passing == members.size() ? std::optional(table) : std::nullopt;
}

double CostOfProbe(std::string_view members) {
  if (IsBitTest(members)) return 1;
  const auto fits = [&](uint8_t mask) { return LookUpFor(members, mask).has_value(); };
  return std::ranges::any_of(kLookUpMasks, fits) ? kLookUpCost : kTableCost;
}

// Gives a bit to each different row of rejected bytes, a row being those with one high nibble.
// Returns false if the eight bits ran out, in which case the remaining rows pass whole.
bool FillNibbleTables(std::string_view members, Probe& probe) {
  std::array<uint16_t, 16> rejected;
  rejected.fill(0xFFFF);
  for (const uint8_t byte : members) rejected[byte / 16] &= ~(1U << (byte % 16));
  int bit = 0;
  for (const uint16_t row : rejected) {
    if (row == 0) continue;
    if (bit == 8) return false;
    for (int nibble = 0; nibble < 16; ++nibble) {
      probe.low[nibble] |= ((row >> nibble) & 1) << bit;
      if (rejected[nibble] != row) continue;
      probe.high[nibble] |= 1 << bit;
      rejected[nibble] = 0;
    }
    ++bit;
  }
  return true;
}

// Returns false if the probe passes more than `members`.
bool FillProbe(std::string_view members, Probe& probe) {
  const BitTest test = BitTest::Around(members);
  probe.mask = test.mask * kEveryByte;
  probe.value = test.value * kEveryByte;
  probe.by_table = !IsBitTest(members);
  return !probe.by_table || FillNibbleTables(members, probe);
}

void AddProbe(const ProbeCandidate& candidate, ProbeSet& set) {
  Probe probe{.offset = candidate.offset};
  if (!FillProbe(candidate.members, probe)) set.exact = false;
  set.probes.push_back(probe);
  set.reach = std::max<size_t>(set.reach, candidate.offset);
}

uint8_t CommonestMask(std::span<const Probe> probes, std::span<const std::string_view> members) {
  const auto served = [&](uint8_t mask) {
    size_t score = 0;
    for (size_t i = 0; i < members.size(); ++i) {
      const bool by_value = !probes[i].by_table && probes[i].mask == mask * kEveryByte;
      score += by_value ? 3 : LookUpFor(members[i], mask) ? 2 : 0;
    }
    return score;
  };
  std::vector<uint8_t> masks(kLookUpMasks.begin(), kLookUpMasks.end());
  for (const Probe& probe : probes.first(members.size())) {
    if (std::ranges::count(masks, probe.mask & 0xFF) == 0) masks.push_back(probe.mask);
  }
  return std::ranges::max(masks, {}, served);
}

// Moves as many lead probes as can be held to the front. `members` has the set of each.
void HoldProbes(std::span<const std::string_view> members, ProbeSet& set) {
  const uint8_t mask = CommonestMask(set.probes, members);
  set.held_mask = mask * kEveryByte;
  const auto first = set.probes.begin();
  for (size_t i = 0; i < set.lead && set.held_values + set.held_look_ups < kMaxHeldProbes; ++i) {
    Probe& probe = set.probes[i];
    if (!probe.by_table && probe.mask == set.held_mask) {
      std::rotate(first + set.held_values++, first + i, first + i + 1);
    } else if (const auto table = LookUpFor(members[i], mask);
               table && set.held_look_ups < kMaxHeldLookUps) {
      probe.members = *table;
      std::rotate(first + set.held_values + set.held_look_ups++, first + i, first + i + 1);
    }
  }
}

}  // namespace

std::string MembersOf(const ByteSet& bytes) {
  std::string members;
  ForEachByte(bytes, [&members](uint8_t byte) { members += static_cast<char>(byte); });
  return members;
}

std::string MembersOf(const Alphabet& alphabet, Symbol symbol) {
  if (symbol < kAnySymbol && !alphabet.folds()) return {static_cast<char>(symbol)};
  return MembersOf(alphabet.AcceptedBy(symbol));
}

Probe ProbeFor(std::string_view members) {
  Probe probe;
  FillProbe(members, probe);
  return probe;
}

BitTest BitTest::Around(std::string_view members) {
  uint8_t in_all = 0xFF;
  uint8_t in_any = 0;
  for (const uint8_t byte : members) {
    in_all &= byte;
    in_any |= byte;
  }
  return {.mask = static_cast<uint8_t>(in_all | ~in_any), .value = in_all};
}

size_t BitTest::size() const { return size_t{256} >> std::popcount(mask); }

// Every byte counts once more than it was seen, so that none is taken to be impossible.
ByteFrequencies::ByteFrequencies(const Histogram& histogram)
    : histogram_(histogram),
      total_(std::accumulate(histogram.begin(), histogram.end(), uint64_t{0}) + 256.0) {}

double ByteFrequencies::Of(std::string_view members) const {
  double count = 0;
  for (const uint8_t byte : members) count += histogram_[byte] + 1.0;
  return count / total_;
}

ProbeSet ChooseProbes(std::vector<ProbeCandidate> candidates) {
  std::vector<std::pair<double, size_t>> ranking;
  for (size_t i = 0; i < candidates.size(); ++i) {
    const ProbeCandidate& candidate = candidates[i];
    if (candidate.members.size() == 256) continue;
    ranking.emplace_back(std::log(candidate.frequency) / CostOfProbe(candidate.members), i);
  }
  std::ranges::sort(ranking);

  ProbeSet set{.exact = ranking.size() <= kMaxProbes};
  ranking.resize(std::min(ranking.size(), kMaxProbes));
  set.probes.reserve(ranking.size());
  std::vector<std::string_view> lead;
  double survival = 1;
  for (const auto& [score, index] : ranking) {
    const ProbeCandidate& candidate = candidates[index];
    AddProbe(candidate, set);
    if (survival > kLeadSurvival || lead.size() < kMinLeadProbes) lead.push_back(candidate.members);
    survival *= candidate.frequency;
  }
  set.lead = lead.size();
  set.crowded = survival > 2 * kLeadSurvival;
  HoldProbes(lead, set);
  return set;
}

ProbeSet ChooseProbes(const Alphabet& alphabet, std::span<const Element> elements,
                      const Histogram& histogram) {
  const ByteFrequencies frequencies(histogram);
  std::vector<ProbeCandidate> candidates;
  std::vector<uint8_t> uses(alphabet.symbol_count());
  bool complete = true;
  for (uint32_t offset = 0; offset < elements.size(); ++offset) {
    const Symbol symbol = elements[offset].symbol();
    if (symbol == kAnySymbol) continue;
    if (uses[symbol] == kMaxProbes) {
      complete = false;
      continue;
    }
    std::string members = MembersOf(alphabet, symbol);
    // Texts have runs, so a second probe for the same symbol rejects less than the first.
    const double frequency = std::pow(frequencies.Of(members), 1 / (1 + uses[symbol]++ / 8.0));
    candidates.push_back({offset, std::move(members), frequency});
  }
  ProbeSet set = ChooseProbes(std::move(candidates));
  set.exact &= complete;
  return set;
}

}  // namespace mpcmatch
