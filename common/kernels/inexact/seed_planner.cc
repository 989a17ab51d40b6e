#include "common/kernels/inexact/seed_planner.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <string_view>
#include <utility>

#include <absl/strings/ascii.h>

#include "common/kernels/inexact/costs.h"

namespace mpcmatch {
namespace {

// What a literal tells. Genomes and prose are both less even than their alphabets suggest.
constexpr double kBitsOfBase = 1.9;
constexpr double kBitsOfByte = 3.6;
// An element that only goes on with a repeat such as AAAA or CACA tells this much of its usual.
constexpr double kShareInRepeat = 0.3;

// With three, a seed would have tens of thousands of variants.
constexpr uint32_t kMostSeedDifferences = 2;
// A seed needs this much more length for each difference to be as rare as an exact one.
constexpr double kLengthPerDifference = 0.3;
// Longer seeds are hardly rarer in a real text. Those with differences would have more variants.
constexpr size_t kLongestExactSeed = 32;
constexpr size_t kLongestVariedSeed = 16;
// Enough for two `N`, as in NGG or NNGRRT.
constexpr uint32_t kMostSpellings = 16;

// Beyond this many, the dictionary's tables are in no cache.
constexpr uint64_t kMostVariants = 8'000'000;
constexpr uint64_t kBytesPerVariant = 128;
// Compiling is weighed against a text of this size, which is that of a segment.
constexpr double kUsualTextSize = 64 * kMiB;

bool AreNucleotides(std::span<const Element> elements) {
  constexpr size_t kSampled = 4096;
  size_t literals = 0;
  size_t bases = 0;
  for (size_t i = 0; i < elements.size(); i += elements.size() / kSampled + 1) {
    if (!elements[i].is_literal()) continue;
    ++literals;
    const char letter = absl::ascii_toupper(elements[i].symbol());
    if (std::string_view("ACGTUN").find(letter) != std::string_view::npos) ++bases;
  }
  return bases * 10 > literals * 9;
}

// About the number of strings within so many differences of one of `size` letters.
double VariantsOf(size_t size, uint32_t differences, const Tolerance& tolerance) {
  const double ways = tolerance.Slack() > 0 ? 7 : 3;  // To differ at one element.
  double variants = 1;
  double with_last = 1;
  for (uint32_t i = 1; i <= differences; ++i) variants += with_last *= ways * (size + 1 - i) / i;
  return variants;
}

}  // namespace

SeedPlanner::SeedPlanner(const InexactPatterns& patterns, uint64_t memory)
    : tolerance_(patterns.tolerance),
      elements_(patterns.elements),
      coarse_(AreNucleotides(patterns.elements)),
      patterns_(static_cast<double>(patterns.size())),
      variants_per_pattern_(
          static_cast<double>(std::min(kMostVariants, memory / 4 / kBytesPerVariant)) / patterns_),
      symbols_(patterns.alphabet.symbol_count()) {
  for (size_t symbol = 0; symbol < symbols_.size(); ++symbol) {
    SymbolFacts& facts = symbols_[symbol];
    ByteSet literals;
    for (int byte = 0; byte < 256; ++byte) {
      if (!patterns.alphabet.Accepts(symbol, byte)) continue;
      literals.set(patterns.alphabet.Fold(byte));
      facts.letters |= 1 << ((byte & kCoarseBits) >> 1);
    }
    if (coarse_) facts.spellings = std::max(1, std::popcount(facts.letters));
    const size_t choices = coarse_ ? facts.spellings : std::max<size_t>(1, literals.count());
    facts.bits = std::max(0.0, (coarse_ ? kBitsOfBase : kBitsOfByte) - std::log2(choices));
  }
}

SeedPlan SeedPlanner::PlanFor(const InexactPattern& pattern) const {
  const std::span elements = elements_.subspan(pattern.begin, pattern.size);
  SeedPlan best = PlanWith(elements, Parts(elements, 0));
  const auto cost = [this](const SeedPlan& plan) {
    return plan.cycles + plan.pass_cycles / patterns_;
  };
  const auto consider = [&](std::vector<Seed> parts) {
    SeedPlan plan = PlanWith(elements, std::move(parts));
    const bool fits = plan.variants <= std::max(variants_per_pattern_, best.variants);
    if (fits && cost(plan) < cost(best)) best = std::move(plan);
  };
  const uint32_t most = coarse_ ? std::min(kMostSeedDifferences, tolerance_.most) : 0;
  for (uint32_t differences = 1; differences <= most; ++differences) {
    consider(Parts(elements, differences));
  }
  // An exact end is a seed all by itself.
  if (pattern.exact_front > 0) consider({Seed{{0, pattern.exact_front}}});
  if (pattern.exact_back > 0) consider({Seed{{pattern.Core().end, pattern.size}}});
  return best;
}

double SeedPlanner::BitsAt(std::span<const Element> elements, size_t i) const {
  const bool repeats =
      i >= 3 && elements[i] == elements[i - 2] && elements[i - 1] == elements[i - 3];
  return symbols_[elements[i].symbol()].bits * (repeats ? kShareInRepeat : 1);
}

std::vector<Seed> SeedPlanner::Parts(std::span<const Element> elements,
                                     uint32_t differences) const {
  const size_t shares = tolerance_.most + size_t{1};
  std::vector<Seed> parts((shares + differences) / (differences + 1));
  // Repeats count in full here, which gives all guides of a list seeds of the same few lengths. The
  // dictionary makes a pass for each length.
  const auto bits_at = [&](size_t i) -> double { return symbols_[elements[i].symbol()].bits; };
  double bits = 0;
  for (size_t i = 0; i < elements.size(); ++i) bits += bits_at(i);
  const double bits_per_length =
      bits / (parts.size() + kLengthPerDifference * (shares - parts.size()));

  size_t end = 0;
  double owed = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    Seed& part = parts[i];
    part.differences = shares / parts.size() - (i < shares % parts.size() ? 0 : 1);
    owed += bits_per_length * (1 + kLengthPerDifference * part.differences);
    // Every part gets an element, and the last all that are left. Any other gets the next if it is
    // owed over half of its bits; the margin keeps rounding errors from deciding a tie.
    const size_t later = parts.size() - 1 - i;
    part.elements.begin = end;
    do {
      owed -= bits_at(end++);
    } while (end + later < elements.size() && (later == 0 || owed > 0.51 * bits_at(end)));
    part.elements.end = end;
  }
  return parts;
}

SeedPlan SeedPlanner::PlanWith(std::span<const Element> elements, std::vector<Seed> parts) const {
  SeedPlan plan{.seeds = std::move(parts)};
  double hits = 0;
  for (Seed& seed : plan.seeds) {
    const double bits = Narrow(elements, seed);
    if (seed.elements.size() <= seed.differences) {
      return {.cycles = std::numeric_limits<double>::infinity()};
    }
    double variants = VariantsOf(seed.elements.size(), seed.differences, tolerance_);
    hits += variants * std::exp2(-bits);
    for (size_t i = seed.elements.begin; i < seed.elements.end; ++i) {
      variants *= symbols_[elements[i].symbol()].spellings;
    }
    plan.variants += variants;
    const uint32_t lengths = 1 + seed.differences * (tolerance_.Slack() > 0 ? 2 : 1);
    plan.pass_cycles = std::max(plan.pass_cycles, lengths * kSeedPassCycles);
  }
  plan.cycles =
      hits * FalseHitCycles(tolerance_) + plan.variants * kSeedEntryCycles / kUsualTextSize;
  return plan;
}

double SeedPlanner::Narrow(std::span<const Element> elements, Seed& part) const {
  const size_t longest = part.differences == 0 ? kLongestExactSeed : kLongestVariedSeed;
  // A long part is read only until a stretch is about as good as any can be.
  const double plenty = 0.9 * longest * (coarse_ ? kBitsOfBase : kBitsOfByte);
  const Extent whole = part.elements;
  double best = -1;
  double bits = 0;
  uint32_t spellings = 1;
  for (Extent stretch{whole.begin, whole.begin}; stretch.end < whole.end && best < plenty;) {
    bits += BitsAt(elements, stretch.end);
    spellings *= symbols_[elements[stretch.end++].symbol()].spellings;
    while (stretch.size() > longest || spellings > kMostSpellings ||
           (stretch.size() > 1 && BitsAt(elements, stretch.begin) == 0)) {
      bits -= BitsAt(elements, stretch.begin);
      spellings /= symbols_[elements[stretch.begin++].symbol()].spellings;
    }
    if (bits <= best) continue;
    best = bits;
    part.elements = stretch;
  }
  return best;
}

}  // namespace mpcmatch
