#include "common/kernels/inexact/word_comparer.h"

#include <vector>

#include "common/kernels/scan/probes.h"

namespace mpcmatch {

absl::StatusOr<WordComparer> WordComparer::Build(const Alphabet& alphabet,
                                                 std::span<const Element> elements,
                                                 MemoryBudget& memory) {
  std::vector<BitTest> tests(alphabet.symbol_count());
  for (size_t symbol = 0; symbol < tests.size(); ++symbol) {
    const std::string members = MembersOf(alphabet, symbol);
    const BitTest test = BitTest::Around(members);
    const bool exact = !members.empty() && test.size() == members.size();
    tests[symbol] = exact ? test : BitTest{.mask = 0, .value = 1};
  }
  WordComparer comparer(alphabet, elements);
  const size_t size = elements.size() + 2 * kWord;
  MPC_ASSIGN_OR_RETURN(comparer.masks_, Table<uint8_t>::Allocate(size, memory));
  MPC_ASSIGN_OR_RETURN(comparer.values_, Table<uint8_t>::Allocate(size, memory));
  for (size_t i = 0; i < elements.size(); ++i) {
    comparer.masks_[i + kWord] = tests[elements[i].symbol()].mask;
    comparer.values_[i + kWord] = tests[elements[i].symbol()].value;
  }
  return comparer;
}

}  // namespace mpcmatch
