// Lists of entries for the tests of the dictionary, and a naive search to compare with.
#pragma once

#include <cstdint>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "common/kernels/dictionary/entry_group.h"
#include "tests/support/every_target.h"
#include "tests/support/random.h"

namespace mpcmatch {

void PrintTo(const DictionaryHit& hit, std::ostream* out);

namespace test {

using Hits = std::vector<DictionaryHit>;

enum class Folding { kNone, kCase, kCaseAndUracil };

// Entries written with a character for each element: `?` is any byte, `#` the set of a and b, `%`
// that of b, c and the zero byte, and all others are literals.
struct Entries {
  explicit Entries(const std::vector<std::string>& sources, Folding folding = Folding::kNone);

  EntryList list() { return {alphabet, elements, entries, histogram, memory}; }
  GroupMembers All();
  absl::StatusOr<std::unique_ptr<const Dictionary>> Compile(MemoryBudget& budget) const {
    return Dictionary::Compile(alphabet, elements, entries, histogram, budget);
  }

  // Noise of `letters`, and whole or cut occurrences of the entries in all their spellings.
  std::string TextFor(Random& random, std::string_view letters, size_t size) const;
  Hits NaiveHits(std::string_view text) const;

  Alphabet alphabet;
  std::vector<Element> elements;
  std::vector<Dictionary::Entry> entries;
  Histogram histogram{};
  MemoryBudget memory{uint64_t{1} << 30};
};

// Some are equal, and some share a prefix or a suffix.
std::vector<std::string> RandomSources(Random& random, size_t count, std::string_view letters,
                                       size_t min_size, size_t max_size);

// A copy with no byte to spare on either side, so that a sanitizer sees every read outside.
class ExactText {
 public:
  explicit ExactText(std::string_view text) : bytes_(text.begin(), text.end()) {}
  std::string_view view() const { return {bytes_.data(), bytes_.size()}; }

 private:
  std::vector<char> bytes_;
};

// Expects the naive hits of `group`, in windows of random sizes. Returns its fallbacks.
uint64_t CheckGroup(const Entries& entries, const EntryGroup& group, std::string_view text,
                    Random& random);

}  // namespace test
}  // namespace mpcmatch
