#include "common/kernels/scan/probes.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace mpcmatch {
namespace {

// The filter decides 256 starts with one branch. At this share of survivors, one such branch in
// ten or so is mispredicted, which costs about as much as one more probe everywhere.
constexpr double kLeadSurvival = 1.0 / 2500;
// Letters that stand together in a pattern tend to do so in the text, which a histogram cannot
// show; and a third probe is hidden behind the wait for memory.
constexpr size_t kMinLeadProbes = 3;
// A look-up by nibbles takes six vector operations, and a bit test two; each also takes a load.
constexpr double kTableProbeCost = 2;

bool IsBitTest(std::string_view members) {
  return BitTest::Around(members).size() == members.size();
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

void AddProbe(const ProbeCandidate& candidate, ProbeSet& set) {
  constexpr uint32_t kEveryByte = 0x01010101;
  const BitTest test = BitTest::Around(candidate.members);
  Probe probe{.mask = test.mask * kEveryByte,
              .value = test.value * kEveryByte,
              .offset = candidate.offset,
              .by_table = !IsBitTest(candidate.members)};
  if (probe.by_table && !FillNibbleTables(candidate.members, probe)) set.exact = false;
  set.probes.push_back(probe);
  set.reach = std::max<size_t>(set.reach, candidate.offset);
}

// Moves the largest group of lead probes that share a mask to the front.
void GroupAlikeProbes(ProbeSet& set) {
  const std::span lead = std::span(set.probes).first(set.lead);
  const auto with_mask = [](uint32_t mask) {
    return [mask](const Probe& probe) { return !probe.by_table && probe.mask == mask; };
  };
  uint32_t commonest = 0;
  for (const Probe& probe : lead) {
    const size_t count = std::ranges::count_if(lead, with_mask(probe.mask));
    if (count <= set.alike) continue;
    set.alike = count;
    commonest = probe.mask;
  }
  std::ranges::partition(lead, with_mask(commonest));
  set.alike = std::min(set.alike, kMaxAlikeProbes);
}

}  // namespace

std::string MembersOf(const Alphabet& alphabet, Symbol symbol) {
  if (symbol < kAnySymbol && !alphabet.folds()) return {static_cast<char>(symbol)};
  std::string members;
  for (int byte = 0; byte < 256; ++byte) {
    if (alphabet.Accepts(symbol, byte)) members.push_back(static_cast<char>(byte));
  }
  return members;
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
    const double cost = IsBitTest(candidate.members) ? 1 : kTableProbeCost;
    ranking.emplace_back(std::log(candidate.frequency) / cost, i);
  }
  std::ranges::sort(ranking);

  ProbeSet set{.exact = ranking.size() <= kMaxProbes};
  ranking.resize(std::min(ranking.size(), kMaxProbes));
  set.probes.reserve(ranking.size());
  double survival = 1;
  for (const auto& [score, index] : ranking) {
    AddProbe(candidates[index], set);
    if (survival > kLeadSurvival || set.lead < kMinLeadProbes) ++set.lead;
    survival *= candidates[index].frequency;
  }
  GroupAlikeProbes(set);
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
