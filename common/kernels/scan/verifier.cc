#include "common/kernels/scan/verifier.h"

#include <bit>
#include <cstring>

#include "common/kernels/scan/probes.h"

namespace mpcmatch {
namespace {

// In the units of WorkBudget. A comparison ends in a mispredicted branch.
constexpr size_t kSuspectWork = 3;
constexpr size_t kComparisonWork = 10;

uint64_t EightBytesAt(const char* at) {
  uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  return word;
}

}  // namespace

StartVerifier::StartVerifier(const Alphabet& alphabet, std::span<const Element> elements)
    : alphabet_(alphabet),
      elements_(elements),
      masks_(elements.size(), 0),
      values_(elements.size(), 0) {
  struct Known {
    BitTest test;
    bool loose = false;
    bool filled = false;
  };
  std::vector<Known> symbols(alphabet.symbol_count());
  for (size_t i = 0; i < elements.size(); ++i) {
    Known& known = symbols[elements[i].symbol()];
    if (!known.filled) {
      const std::string members = MembersOf(alphabet, elements[i].symbol());
      const BitTest test = BitTest::Around(members);
      known = {.test = test, .loose = test.size() != members.size(), .filled = true};
    }
    masks_[i] = static_cast<char>(known.test.mask);
    values_[i] = static_cast<char>(known.test.value);
    if (known.loose) loose_.push_back(i);
  }
}

bool StartVerifier::Matches(const char* start, size_t& suspect, WorkBudget& budget) const {
  budget.Spend(kSuspectWork);
  if (!Accepts(start, suspect)) return false;
  const size_t mismatch = FirstMismatch(start);
  budget.Spend(kComparisonWork + mismatch / 8);
  if (mismatch < elements_.size()) {
    suspect = mismatch;
    return false;
  }
  for (const uint32_t offset : loose_) {
    budget.Spend(1);
    if (!Accepts(start, offset)) {
      suspect = offset;
      return false;
    }
  }
  return true;
}

size_t StartVerifier::FirstMismatch(const char* start) const {
  const size_t size = elements_.size();
  size_t i = 0;
  for (; i + 8 <= size; i += 8) {
    const uint64_t wrong =
        (EightBytesAt(start + i) ^ EightBytesAt(&values_[i])) & EightBytesAt(&masks_[i]);
    if (wrong != 0) return i + std::countr_zero(wrong) / 8;
  }
  while (i < size && ((start[i] ^ values_[i]) & masks_[i]) == 0) ++i;
  return i;
}

}  // namespace mpcmatch
