#include "common/kernels/inexact/vector_filters.h"

#include <string>
#include <vector>

#include "tests/common/kernels/inexact/padded.h"
#include "tests/support/every_target.h"
#include "tests/support/inexact_reference.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

MPC_TEST_ON_EVERY_TARGET(VectorFilters);

// A pattern with `?` and sets, and a text with near copies of it.
struct FilterCase {
  FilterCase(size_t size, uint32_t most, bool indels, Random& random) : most(most) {
    const std::string plant = random.String("abcd", size);
    std::string source;
    for (const char letter : plant) {
      source += !random.OneIn(10) ? std::string(1, letter) : random.OneIn(2) ? "?" : "[adz]";
    }
    pattern = MustParse(source, {.ignore_case = random.OneIn(2)});
    for (size_t symbol = 0; symbol < pattern.outline.alphabet.symbol_count(); ++symbol) {
      probes.push_back(ProbeFor(MembersOf(pattern.outline.alphabet, symbol)));
    }
    for (size_t copies = random.Between(1, 4); copies > 0; --copies) {
      text += random.String("abcdB", random.Between(0, 700));
      text += Mutated(plant, random.Between(most / 2, 2 * most), indels, "abcdz", random);
    }
  }

  FilterPattern filter() const { return {pattern.elements, probes, most}; }

  uint32_t most;
  Pattern pattern;
  std::vector<Probe> probes;
  std::string text;
};

bool BitAt(const std::vector<uint64_t>& words, size_t i) {
  return (words[i / 64] >> i % 64 & 1) != 0;
}

TEST_P(VectorFilters, PassJustTheStartsWithinTheMismatches) {
  // A lane holds 255 lives.
  for (const uint32_t most : {0, 1, 3, 10, 100, 253, 254, 255, 256, 600}) {
    for (const size_t spare : {size_t{1}, size_t{most} / 2 + 5, size_t{most} + 300}) {
      const FilterCase test(most + spare, most, /*indels=*/false, random_);
      const std::span elements = test.pattern.elements;
      const size_t starts = test.text.size() + 1 - elements.size();
      std::vector<uint64_t> passed((starts + 255) / 256 * 4);
      FilterByMismatches(test.filter(), PaddedText(test.text).view().data(), starts, passed);
      for (size_t start = 0; start < starts; ++start) {
        uint32_t count = 0;
        for (size_t i = 0; i < elements.size() && count <= most; ++i) {
          count +=
              !test.pattern.outline.alphabet.Accepts(elements[i].symbol(), test.text[start + i]);
        }
        ASSERT_EQ(BitAt(passed, start), count <= most) << most << " " << spare << " " << start;
      }
    }
  }
}

TEST_P(VectorFilters, PassJustTheEndsWithinTheEdits) {
  for (const uint32_t most : {0, 1, 2, 3, 7, 30, 63, 64, 65, 130}) {
    for (const size_t spare : {size_t{1}, size_t{most} + 6, size_t{most} + 100}) {
      const FilterCase test(most + spare, most, /*indels=*/true, random_);
      std::vector<uint64_t> passed((test.text.size() + 63) / 64);
      FilterByEdits(test.filter(), PaddedText(test.text).view(), passed);
      const std::vector<uint32_t> edits = EditsToEachEnd(
          test.pattern.outline.alphabet, test.pattern.elements, test.text, /*any_start=*/true);
      for (size_t i = 0; i < test.text.size(); ++i) {
        ASSERT_EQ(BitAt(passed, i), edits[i + 1] <= most) << most << " " << spare << " " << i;
      }
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
