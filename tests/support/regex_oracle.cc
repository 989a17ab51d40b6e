#include "tests/support/regex_oracle.h"

#include <cstdlib>
#include <set>

#include <re2/re2.h>

#include "common/base/utf8.h"
#include "common/pattern/parser.h"

namespace mpcmatch::test {
namespace {

std::string RandomPart(Random& random, const std::vector<std::string>& atoms, int depth) {
  static const std::vector<std::string> kRepeats = {"*",     "+",     "?",    "{2}",
                                                    "{1,3}", "{0,5}", "{2,}", "{3,12}"};
  std::string part;
  for (uint64_t left = random.Between(1, 4 - depth); left > 0; --left) {
    if (depth < 2 && random.OneIn(4)) {
      part += "(" + RandomPart(random, atoms, depth + 1);
      while (random.OneIn(2))
        part += "|" + (random.OneIn(8) ? "" : RandomPart(random, atoms, depth + 1));
      part += ")";
    } else {
      part += "(?:" + atoms[random.Between(0, atoms.size() - 1)] + ")";
    }
    // RE2 refuses counts whose product is over 1,000.
    if (random.OneIn(2))
      part +=
          kRepeats[random.Between(0, kRepeats.size() - 1 - depth)] + (random.OneIn(3) ? "?" : "");
  }
  return part;
}

}  // namespace

bool NeedsAByte(const std::string& expression) {
  const std::string_view source = expression;
  return !CheckPatterns({&source, 1}, AsRegex(Lines("")));
}

std::vector<Span> Re2Matches(const std::string& expression, const Text& text) {
  const RE2 regex(expression, text.lines ? RE2::DefaultOptions : RE2::Latin1);
  if (!regex.ok()) std::abort();
  const std::vector<Block> blocks = Cut(text, kMiB);
  std::vector<Span> matches;
  for (size_t begin = 0, end = 0; !blocks.empty() && begin < blocks[0].text.size();
       begin = end + 1) {
    end = blocks[0].NextBreak(begin);
    const re2::StringPiece record(blocks[0].text.Whole().bytes().data() + begin, end - begin);
    for (size_t start = 0; start < record.size(); ++start) {
      re2::StringPiece found;
      if (text.lines && IsUtf8Continuation(record[start])) continue;
      if (regex.Match(record, start, record.size(), RE2::ANCHOR_START, &found, 1)) {
        matches.push_back({begin + start, begin + start + found.size()});
      }
    }
  }
  return matches;
}

std::vector<std::string> AllExpressions(const std::vector<std::string>& atoms,
                                        const std::vector<std::string>& repeats, size_t size) {
  std::vector<std::set<std::string>> by_size(size + 1);
  by_size[1] = {atoms.begin(), atoms.end()};
  for (size_t whole = 2; whole <= size; ++whole) {
    for (const std::string& body : by_size[whole - 1]) {
      for (const std::string& repeat : repeats) by_size[whole].insert(Cat("(", body, ")", repeat));
    }
    for (size_t left = 1; left < whole; ++left) {
      for (const std::string& first : by_size[left]) {
        for (const std::string& second : by_size[whole - left])
          by_size[whole].insert(first + second);
        if (whole - left == 1) continue;
        for (const std::string& second : by_size[whole - left - 1])
          by_size[whole].insert(Cat("(", first, "|", second, ")"));
      }
    }
  }
  std::vector<std::string> all;
  for (const std::set<std::string>& each : by_size)
    std::ranges::copy_if(each, std::back_inserter(all), NeedsAByte);
  return all;
}

std::string RandomExpression(Random& random, const std::vector<std::string>& atoms) {
  while (true) {
    if (std::string expression = RandomPart(random, atoms, 0); NeedsAByte(expression))
      return expression;
  }
}

}  // namespace mpcmatch::test
