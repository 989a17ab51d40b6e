#include "tests/support/inexact_reference.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <tuple>

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>

#include "common/base/strings.h"
#include "common/pattern/nucleotides.h"

namespace mpcmatch::test {
namespace {

uint32_t MismatchesOf(const Alphabet& alphabet, std::span<const Element> elements,
                      std::string_view text) {
  uint32_t count = 0;
  for (size_t i = 0; i < elements.size(); ++i) {
    count += alphabet.Accepts(elements[i].symbol(), text[i]) ? 0 : 1;
  }
  return count;
}

bool IsSurrounded(std::string_view record, size_t start, size_t end, Surround surround) {
  const auto is_word = [](char byte) { return absl::ascii_isalnum(byte) || byte == '_'; };
  if (surround == Surround::kNothing) return start == 0 && end == record.size();
  return surround == Surround::kAnything || ((start == 0 || !is_word(record[start - 1])) &&
                                             (end == record.size() || !is_word(record[end])));
}

// Every span that is within the tolerance, by start.
std::vector<InexactSpan> AllNearSpans(const Pattern& pattern, std::string_view record) {
  const auto& [alphabet, pieces, tolerance] = pattern.outline;
  const size_t size = pattern.elements.size();
  const size_t front = pieces[0].minus ? tolerance.exact_suffix : tolerance.exact_prefix;
  const size_t back = tolerance.exact_prefix + tolerance.exact_suffix - front;
  const std::span core = pattern.elements.subspan(front, size - front - back);
  const std::string text = Cat(record, tolerance.circular ? record : "");
  std::vector<InexactSpan> spans;
  for (size_t start = 0; start < record.size(); ++start) {
    const std::string rest = text.substr(start, std::min(size + tolerance.Slack(), record.size()));
    if (rest.size() < size - tolerance.Slack()) continue;
    if (MismatchesOf(alphabet, pattern.elements.first(front), rest) > 0) continue;
    const std::string after_front = rest.substr(front);
    std::vector<uint32_t> edits;
    if (tolerance.measure == Measure::kEdits) edits = EditsToEachEnd(alphabet, core, after_front);
    for (size_t length = size - tolerance.Slack(); length <= rest.size(); ++length) {
      const uint32_t distance =
          edits.empty() ? MismatchesOf(alphabet, core, after_front) : edits[length - front - back];
      if (distance <= tolerance.most &&
          MismatchesOf(alphabet, pattern.elements.last(back), rest.substr(length - back)) == 0 &&
          IsSurrounded(record, start, start + length, tolerance.surround)) {
        spans.push_back({start, start + length, distance});
      }
    }
  }
  return spans;
}

std::string NearCopy(std::string plant, const PatternOptions& options, std::string_view letters,
                     Random& random) {
  if (options.strands != Strands::kPlus && random.OneIn(2)) {
    std::ranges::reverse(plant);
    std::ranges::transform(plant, plant.begin(), Complement);
  }
  return Mutated(plant, random.Between(0, options.tolerance.most + 1),
                 options.tolerance.measure == Measure::kEdits, letters, random);
}

std::string DrawRecord(const std::vector<std::string>& plants, const PatternOptions& options,
                       std::string_view letters, Random& random) {
  std::string record;
  for (size_t parts = random.Between(1, 4); parts > 0; --parts) {
    const std::string noise = random.String(letters, random.Between(1, 12));
    const size_t kind = random.Between(0, 4);
    if (kind == 0) record += noise;
    for (size_t i = kind == 1 ? random.Between(1, 12) : 0; i > 0; --i) record += noise.substr(0, 2);
    if (kind < 2) continue;
    record += NearCopy(plants[random.Between(0, plants.size() - 1)], options, letters, random);
    if (kind == 2) record += ' ';
  }
  if (!record.empty() && random.OneIn(2)) {
    std::ranges::rotate(record, record.begin() + random.Between(0, record.size() - 1));
  }
  return record;
}

}  // namespace

std::vector<uint32_t> EditsToEachEnd(const Alphabet& alphabet, std::span<const Element> elements,
                                     std::string_view text, bool any_start) {
  std::vector<uint32_t> row(text.size() + 1);
  if (!any_start) std::iota(row.begin(), row.end(), 0);
  for (const Element element : elements) {
    uint32_t corner = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const uint32_t across = corner + (alphabet.Accepts(element.symbol(), text[j - 1]) ? 0 : 1);
      corner = row[j];
      row[j] = std::min({across, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row;
}

std::vector<InexactSpan> ReferenceInexactMatches(const Pattern& pattern, std::string_view record) {
  const std::vector<InexactSpan> spans = AllNearSpans(pattern, record);
  const auto rank = [&](const InexactSpan& span) {
    const int64_t length = span.end - span.start;
    return std::tuple(span.distance, std::abs(length - std::ssize(pattern.elements)), length);
  };
  std::vector<InexactSpan> matches;
  for (const InexactSpan& span : spans) {
    const auto beats = [&](const InexactSpan& other) {
      return (other.start == span.start || other.end % record.size() == span.end % record.size()) &&
             rank(other) < rank(span);
    };
    if (std::ranges::none_of(spans, beats)) matches.push_back(span);
  }
  return matches;
}

std::string Mutated(std::string bytes, size_t changes, bool indels, std::string_view letters,
                    Random& random) {
  for (; changes > 0 && !bytes.empty(); --changes) {
    const size_t kind = indels ? random.Between(0, 2) : 0;
    bytes.replace(random.Between(0, bytes.size() - 1), kind == 1 ? 0 : 1, kind == 2 ? 0 : 1,
                  random.Pick(letters));
  }
  return bytes;
}

InexactSearch InexactSearch::Draw(Measure measure, Random& random) {
  InexactSearch search;
  PatternOptions& options = search.options;
  const bool dna = !random.OneIn(3);
  const std::string_view letters = dna               ? "AACCGGTTACGTacgtNU"
                                   : random.OneIn(2) ? "xy"
                                                     : "wxyzXY_\xE9";
  options.iupac = dna && random.OneIn(2);
  options.ignore_case = random.OneIn(2);
  options.strands = dna ? static_cast<Strands>(random.Between(0, 2)) : Strands::kPlus;
  Tolerance& tolerance = options.tolerance;
  tolerance.measure = measure;
  tolerance.circular = measure == Measure::kNone || random.OneIn(3);
  if (measure != Measure::kNone) {
    tolerance.most = random.Between(0, random.OneIn(4) ? 7 : 3);
    tolerance.exact_prefix = random.OneIn(4) ? random.Between(1, 10) : 0;
    tolerance.exact_suffix = random.OneIn(4) ? random.Between(1, 4) : 0;
  }
  options.whole_words = !tolerance.circular && random.OneIn(8);
  options.whole_records = !tolerance.circular && random.OneIn(12);

  std::vector<std::string> plants(random.OneIn(2) ? 1 : random.Between(2, 4));
  for (std::string& plant : plants) {
    const size_t spare = random.Between(1, random.OneIn(2) ? 5 : random.OneIn(4) ? 70 : 22);
    const size_t size = tolerance.most + tolerance.exact_prefix + tolerance.exact_suffix + spare;
    plant = random.String(letters.substr(0, random.OneIn(4) ? 3 : 8), size);
    std::string& source = search.sources.emplace_back();
    for (const char letter : plant) {
      const std::string choices[] = {
          "?", options.iupac ? "N" : "[^G]",
          Cat(R"([\x)", absl::Hex(letter & 0xFF, absl::kZeroPad2), dna ? "C]" : "0-4]")};
      source += random.OneIn(8) ? choices[random.Between(0, 2)] : std::string(1, letter);
    }
  }
  search.text.lines = random.OneIn(3);
  for (size_t count = random.Between(1, 4); count > 0; --count) {
    std::string record = DrawRecord(plants, options, letters, random);
    if (search.text.lines && !search.text.sections.empty()) {
      search.text.sections.back() += Cat(random.OneIn(2) ? "\n" : "\r\n", record);
    } else {
      search.text.sections.push_back(record + (record.empty() ? "A" : ""));
    }
  }
  return search;
}

std::string InexactSearch::Describe() const {
  const Tolerance& tolerance = options.tolerance;
  return Cat(absl::StrJoin(sources, " "), " ", tolerance.Flag(), " ", tolerance.most, " ends ",
             tolerance.exact_prefix, " ", tolerance.exact_suffix, " strands ",
             static_cast<int>(options.strands), tolerance.circular ? " circular" : "",
             options.iupac ? " iupac" : "", options.ignore_case ? " -i" : "",
             options.whole_words ? " -w" : "", options.whole_records ? " -x" : "",
             text.lines ? " in lines " : " in ", absl::StrJoin(text.sections, "|"));
}

}  // namespace mpcmatch::test
