#include "tests/common/kernels/dictionary/entries.h"

#include <algorithm>
#include <array>
#include <numeric>

#include <absl/strings/ascii.h>

namespace mpcmatch {

void PrintTo(const DictionaryHit& hit, std::ostream* out) {
  *out << "entry " << hit.entry << " at " << hit.start;
}

namespace test {
namespace {

Alphabet AlphabetFor(Folding folding) {
  Alphabet::FoldTable fold;
  for (int byte = 0; byte < 256; ++byte) {
    fold[byte] = folding == Folding::kNone ? byte : absl::ascii_toupper(byte);
    if (folding == Folding::kCaseAndUracil && fold[byte] == 'U') fold[byte] = 'T';
  }
  std::vector<ByteSet> sets(2);
  for (int byte = 0; byte < 256; ++byte) {
    sets[0][byte] = fold[byte] == fold['a'] || fold[byte] == fold['b'];
    sets[1][byte] = fold[byte] == fold['b'] || fold[byte] == fold['c'] || byte == 0;
  }
  return {fold, sets};
}

// For each symbol, the bytes that it accepts.
std::vector<std::string> SpellingsIn(const Alphabet& alphabet) {
  std::vector<std::string> spellings(alphabet.symbol_count());
  for (int byte = 0; byte < 256; ++byte) {
    spellings[alphabet.Fold(byte)] += static_cast<char>(byte);
    for (size_t symbol = kAnySymbol; symbol < spellings.size(); ++symbol) {
      if (alphabet.Accepts(symbol, byte)) spellings[symbol] += static_cast<char>(byte);
    }
  }
  return spellings;
}

}  // namespace

Entries::Entries(const std::vector<std::string>& sources, Folding folding)
    : alphabet(AlphabetFor(folding)) {
  for (const std::string& source : sources) {
    entries.push_back(
        {static_cast<uint32_t>(elements.size()), static_cast<uint32_t>(source.size())});
    for (const char letter : source) {
      const size_t special = std::string_view("?#%").find(letter);
      // Some literals get a `+`, of which a dictionary must take no notice.
      elements.push_back(special == std::string_view::npos
                             ? Element(alphabet.Fold(letter), elements.size() % 7 == 3)
                             : Element(kAnySymbol + special));
    }
  }
}

GroupMembers Entries::All() {
  GroupMembers members = *GroupMembers::Allocate(entries.size(), memory);
  std::iota(members.begin(), members.end(), 0);
  return members;
}

std::string Entries::TextFor(Random& random, std::string_view letters, size_t size) const {
  const std::vector<std::string> spellings = SpellingsIn(alphabet);
  std::string text;
  while (text.size() < size) {
    if (entries.empty() || random.OneIn(2)) {
      text += random.String(letters, random.Between(1, 20));
      continue;
    }
    const auto [begin, whole] = entries[random.Between(0, entries.size() - 1)];
    const size_t taken = random.OneIn(3) ? random.Between(1, whole) : whole;
    for (size_t i = 0; i < taken; ++i) text += random.Pick(spellings[elements[begin + i].symbol()]);
  }
  // Cut at the front, so that an occurrence may end with the text.
  return text.substr(text.size() - size);
}

// With plain pointers, which are fast even when the tests are not optimised.
Hits Entries::NaiveHits(std::string_view text) const {
  std::vector<char> accepts(alphabet.symbol_count() * 256);
  const std::vector<std::string> spellings = SpellingsIn(alphabet);
  for (size_t symbol = 0; symbol < spellings.size(); ++symbol) {
    for (const uint8_t byte : spellings[symbol]) accepts[256 * symbol + byte] = 1;
  }
  std::vector<const char*> rows;
  rows.reserve(elements.size());
  for (const Element element : elements) rows.push_back(accepts.data() + 256 * element.symbol());
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  const size_t text_size = text.size();
  Hits hits;
  for (uint32_t number = 0; number < entries.size(); ++number) {
    const size_t size = entries[number].size;
    const char* const* row = &rows[entries[number].begin];
    for (uint32_t start = 0; start + size <= text_size; ++start) {
      size_t i = 0;
      while (i < size && row[i][bytes[start + i]] != 0) ++i;
      if (i == size) hits.push_back({start, number});
    }
  }
  std::ranges::sort(hits);
  return hits;
}

std::vector<std::string> RandomSources(Random& random, size_t count, std::string_view letters,
                                       size_t min_size, size_t max_size) {
  std::vector<std::string> sources;
  while (sources.size() < count) {
    std::string source = random.String(letters, random.Between(min_size, max_size));
    if (!sources.empty() && random.OneIn(2)) {
      const std::string& other = sources[random.Between(0, sources.size() - 1)];
      const size_t shared = random.Between(1, std::min(source.size(), other.size()));
      if (random.OneIn(5)) {
        source = other;
      } else if (random.OneIn(2)) {
        std::copy_n(other.begin(), shared, source.begin());
      } else {
        std::copy_n(other.rbegin(), shared, source.rbegin());
      }
    }
    sources.push_back(source);
  }
  return sources;
}

uint64_t CheckGroup(const Entries& entries, const EntryGroup& group, std::string_view text,
                    Random& random) {
  const ExactText exact(text);
  const std::unique_ptr<GroupScanner> scanner = group.Start(exact.view());
  Hits hits;
  for (size_t from = 0; from < text.size();) {
    const size_t size = random.Between(1, random.OneIn(3) ? kMaxWindowStarts : 300);
    const size_t to = std::min(from + size, text.size());
    const size_t earlier = hits.size();
    scanner->List(from, to, SIZE_MAX, hits);
    if (!scanner->lists_in_order()) std::sort(hits.begin() + earlier, hits.end());
    from = to;
  }
  EXPECT_EQ(hits, entries.NaiveHits(text));
  return scanner->fallbacks();
}

}  // namespace test
}  // namespace mpcmatch
