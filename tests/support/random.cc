#include "tests/support/random.h"

#include <cstdlib>
#include <iostream>

namespace mpcmatch::test {
namespace {

uint64_t TestSeed() {
  static const uint64_t seed = [] {
    const char* given = std::getenv("MPC_TEST_SEED");
    const uint64_t value = given == nullptr ? 1 : std::strtoull(given, nullptr, 10);
    std::cout << "MPC_TEST_SEED=" << value << std::endl;
    return value;
  }();
  return seed;
}

std::string Occurrence(Random& random, const Pattern& pattern) {
  std::string text;
  for (const Piece& piece : pattern.outline.pieces) {
    if (piece.begin > 0) text += random.String("abc", random.Between(0, 3));
    for (const Element element : pattern.ElementsOf(piece)) {
      char byte = random.Pick("abcAB");
      while (!pattern.outline.alphabet.Accepts(element.symbol(), byte)) ++byte;
      text.append(element.plus() ? random.Between(1, random.OneIn(3) ? 25 : 2) : 1, byte);
    }
  }
  return text;
}

std::string RandomRecord(Random& random, const Pattern& pattern) {
  std::string record;
  for (uint64_t parts = random.Between(0, 8); parts > 0; --parts) {
    const uint64_t kind = random.Between(0, 4);
    if (kind == 0) {
      record += random.String("aaaaaabbbbccA", random.Between(1, 20));
    } else if (kind == 1) {
      record.append(random.Between(1, 40), random.Pick("aab"));
    } else {
      record += Occurrence(random, pattern).substr(kind == 2 ? 1 : 0);
      if (kind == 3) record.pop_back();
    }
  }
  return record;
}

}  // namespace

Random::Random() : engine_(TestSeed()) {}

uint64_t Random::Between(uint64_t low, uint64_t high) {
  return std::uniform_int_distribution<uint64_t>(low, high)(engine_);
}

std::string Random::String(std::string_view letters, size_t size) {
  std::string text(size, '\0');
  for (char& byte : text) byte = Pick(letters);
  return text;
}

std::string Random::PatternSource(std::string_view kinds, size_t size) {
  const auto uses = [&](char kind) {
    return kinds.find(kind) != std::string_view::npos && OneIn(4);
  };
  const std::vector<std::string> sets = {"[ab]", "[bc]", "[ac]", "[^a]"};
  std::string source;
  for (size_t i = 0; i < size; ++i) {
    if (i > 0 && uses('*')) source += '*';
    if (uses('?')) {
      source += '?';
    } else if (uses('[')) {
      source += sets[Between(0, sets.size() - 1)];
    } else {
      source += Pick("aaaabbbc");
      if (uses('+')) source += '+';
    }
  }
  return source;
}

Text Random::TextFor(const Pattern& pattern) {
  Text text{.lines = OneIn(2)};
  for (uint64_t sections = OneIn(2) ? 1 : Between(2, 3); sections > 0; --sections) {
    std::string section = RandomRecord(*this, pattern);
    while (OneIn(2)) section += (OneIn(3) ? "\r\n" : "\n") + RandomRecord(*this, pattern);
    text.sections.push_back(section);
  }
  return text;
}

std::vector<std::string> AllStrings(const std::vector<std::string>& parts, size_t min, size_t max) {
  std::vector<std::string> all;
  std::vector<std::string> level = {""};
  for (size_t size = 0;; ++size) {
    if (size >= min) all.insert(all.end(), level.begin(), level.end());
    if (size == max) return all;
    std::vector<std::string> longer;
    for (const std::string& prefix : level) {
      for (const std::string& part : parts) longer.push_back(prefix + part);
    }
    level = std::move(longer);
  }
}

std::pair<std::string, std::string> ManySets(Random& random) {
  std::string source;
  for (char one = 'a'; one <= 'z'; ++one) {
    for (char other = 'a'; other < one; ++other) source += {'[', '^', one, other, ']'};
  }
  std::string text(3000, '.');
  for (int i = 0; i < 60; ++i) text[random.Between(0, text.size() - 1)] = random.Between('a', 'z');
  return {source, text};
}

}  // namespace mpcmatch::test
