#include "common/kernels/inexact/seed_variants.h"

#include <algorithm>

namespace mpcmatch {
namespace {

struct VariantSpeller {
  // Spells the elements from `next` on after `so_far`, with up to `spare` differences.
  void Spell(size_t next, SeedVariant so_far, uint32_t spare) {
    if (next == seed.end) return variants.push_back(so_far);
    const uint8_t accepted = planner.LettersOf(elements[next].symbol());
    const bool may_differ = spare > 0 && core.begin <= next && next < core.end;
    // An insertion before or after the whole seed is no part of it.
    const bool may_insert =
        edits && spare > 0 && next > seed.begin && core.begin <= next && next <= core.end;
    for (int letter = 0; letter < kCoarseLetters; ++letter) {
      const SeedVariant longer{so_far.letters << 2 | letter, so_far.size + 1};
      if ((accepted >> letter & 1) != 0) {
        Spell(next + 1, longer, spare);
      } else if (may_differ) {
        Spell(next + 1, longer, spare - 1);
      }
      if (may_insert) Spell(next, longer, spare - 1);
    }
    if (edits && may_differ) Spell(next + 1, so_far, spare - 1);
  }

  const SeedPlanner& planner;
  const std::span<const Element> elements;
  const Extent core;
  const Extent seed;
  const bool edits;
  std::vector<SeedVariant> variants;
};

}  // namespace

std::vector<SeedVariant> VariantsOfSeed(const InexactPatterns& patterns, const SeedPlanner& planner,
                                        const InexactPattern& pattern, const Seed& seed) {
  VariantSpeller speller{planner, patterns.ElementsOf(pattern), pattern.Core(), seed.elements,
                         patterns.tolerance.Slack() > 0};
  speller.Spell(seed.elements.begin, {}, seed.differences);
  std::vector<SeedVariant>& variants = speller.variants;
  // Only edits spell a string in several ways.
  if (speller.edits) {
    std::ranges::sort(variants);
    variants.erase(std::unique(variants.begin(), variants.end()), variants.end());
  }
  return std::move(variants);
}

}  // namespace mpcmatch
