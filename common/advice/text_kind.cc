#include "common/advice/text_kind.h"

#include <algorithm>
#include <numeric>

#include <absl/strings/ascii.h>

namespace mpcmatch {

TextKind::TextKind(const Histogram& sample) {
  const auto count = [&sample](std::string_view capitals) {
    uint64_t sum = 0;
    for (const char letter : capitals) sum += sample[letter] + sample[absl::ascii_tolower(letter)];
    return sum;
  };
  const uint64_t all = std::reduce(sample.begin(), sample.end());
  const uint64_t letters = count("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
  const uint64_t bases = count("ACGTUN");
  // A third of most proteins are these, which are no codes for nucleotides.
  protein = count("EFILPQ") * 10 > letters;
  nucleotides =
      bases * 2 > letters && bases > count("EFILPQ") * 4;  // Small files may share a sample.
  rna = nucleotides && count("U") * 20 > bases;
  dna = nucleotides && count("T") * 20 > bases;
  gapped = (sample['-'] + sample['.'] + sample['~']) * 500 > all;

  // Sequences are wrapped at 50 to 120 letters. Longer lines are likely to be whole ones.
  const uint64_t line_ends = sample['\n'];
  const uint64_t numbering = sample[' '] + std::reduce(&sample['0'], &sample['9'] + 1);
  const bool has_each = std::min({count("A"), count("C"), count("G"), count("TU")}) * 20 > bases;
  wrapped_bases = has_each && bases > numbering && sample['>'] == 0 && line_ends >= 2 &&
                  bases <= line_ends * 120 &&
                  (bases + line_ends + sample['\r'] + numbering) * 100 >= all * 98;
}

}  // namespace mpcmatch
