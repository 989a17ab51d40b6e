#include "common/kernels/dictionary/entry_comparer.h"

#include "tests/common/kernels/dictionary/entries.h"

namespace mpcmatch::test {
namespace {

TEST(EntryComparer, StopsAtTheFirstElementThatRejects) {
  for (const Folding folding : {Folding::kNone, Folding::kCase, Folding::kCaseAndUracil}) {
    const std::string source = "AZaz@[`{tTu?#%\xe1\xc1z";
    const Entries entries({source}, folding);
    const EntryComparer comparer(entries.alphabet);
    for (size_t at = 0; at < source.size(); ++at) {
      std::string text = "AZaz@[`{tTuxbc\xe1\xc1z";
      for (int byte = 0; byte < 256; ++byte) {
        text[at] = static_cast<char>(byte);
        const bool accepted = entries.alphabet.Accepts(entries.elements[at].symbol(), byte);
        ASSERT_EQ(comparer.AcceptedPrefix(entries.elements, text.data()),
                  accepted ? source.size() : at);
      }
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
