// Times one search on one thread beside Hyperscan, both with the widest vectors that the processor
// has and both with AVX2, and beside a plain read of the same memory.
//
//   kernel_bench lines|dna TEXT wildcard PATTERN
//   kernel_bench lines|dna TEXT regex EXPRESSION THE_SAME_FOR_HYPERSCAN
//   kernel_bench lines|dna TEXT list FILE BYTES
//
// DNA is bare sequence, searched as one record with case ignored. FILE has a literal on each line,
// and Hyperscan gets only the first BYTES of the text. Our time includes planning and compiling,
// and Hyperscan's does not. The program prints one JSON object, and fails unless our matches lie
// where Hyperscan finds them, or for an expression where RE2 does.

#include <tuple>

#include <absl/strings/numbers.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_split.h>
#include <hwy/targets.h>
#include <re2/re2.h>

#include "bench/hyperscan.h"
#include "bench/our_search.h"
#include "bench/plain_read.h"
#include "bench/program.h"
#include "common/pattern/parser.h"

namespace mpcmatch::bench {
namespace {

// A side is repeated until it has had this much time or this many runs.
constexpr double kSecondsForEachSide = 0.5;
constexpr size_t kMostRuns = 5;
// A search of so little text takes as long as it takes to compile its patterns.
constexpr size_t kScrapSize = 4 * kKiB;

using Matches = std::vector<Match>;

// The search, and what differs between the kinds of pattern.
struct Contest {
  std::vector<std::string_view> sources;
  PatternOptions syntax;
  SearchOptions options;
  std::string_view text;
  std::string_view hyperscan_text;
  std::function<absl::StatusOr<Hyperscan>(Vectors)> compile_hyperscan;
  // The matches in `hyperscan_text`, found without our code.
  std::function<absl::StatusOr<Matches>(const Hyperscan&)> expected;
  // Hyperscan reports every end of a pattern with `+` or `*`, and so not the one that we choose.
  bool ends_are_known = true;
};

absl::StatusOr<Matches> StartsByHyperscan(const Pattern& pattern, std::string_view text,
                                          bool lines) {
  MPC_ASSIGN_OR_RETURN(
      const Hyperscan backward,
      Hyperscan::ForExpression(ExpressionFor(pattern, lines, /*reversed=*/true), Vectors::kWidest));
  Matches matches;
  MPC_RETURN_IF_ERROR(backward.Scan(
      std::string(text.rbegin(), text.rend()),
      [&](uint32_t, uint64_t end) { matches.push_back({.start = text.size() - end}); }));
  return matches;
}

absl::StatusOr<Matches> MatchesOfKnownSizes(const Hyperscan& hyperscan, std::string_view text,
                                            absl::FunctionRef<size_t(PatternId)> size_of) {
  Matches matches;
  MPC_RETURN_IF_ERROR(hyperscan.Scan(text, [&](PatternId pattern, uint64_t end) {
    matches.push_back({end - size_of(pattern), end, pattern});
  }));
  return matches;
}

Matches MatchesByRe2(const std::string& expression, std::string_view text) {
  RE2::Options options(RE2::Latin1);
  options.set_max_mem(kGiB);
  const RE2 regex(expression, options);
  Matches matches;
  re2::StringPiece found;
  for (size_t at = 0;
       regex.Match({text.data(), text.size()}, at, text.size(), RE2::UNANCHORED, &found, 1);) {
    at = found.end() - text.data();
    matches.push_back({at - found.size(), at});
  }
  return matches;
}

absl::Status SetWildcard(std::string_view source, Contest& contest) {
  MPC_ASSIGN_OR_RETURN(const Pattern pattern, ParsePattern(source, contest.syntax));
  const bool lines = contest.options.lines;
  const bool one_length =
      pattern.outline.pieces.size() == 1 && std::ranges::none_of(pattern.elements, &Element::plus);
  contest.sources = {source};
  contest.ends_are_known = one_length;
  contest.compile_hyperscan = [=](Vectors vectors) {
    return Hyperscan::ForExpression(ExpressionFor(pattern, lines), vectors);
  };
  contest.expected = [=, text = contest.text](const Hyperscan& forward) {
    if (!one_length) return StartsByHyperscan(pattern, text, lines);
    return MatchesOfKnownSizes(forward, text, [&](PatternId) { return pattern.elements.size(); });
  };
  return absl::OkStatus();
}

void SetRegex(const std::string& expression, const std::string& for_hyperscan, Contest& contest) {
  const std::string flags = contest.options.lines ? "(?m)" : "(?is)";
  contest.sources = {expression};
  contest.syntax.syntax = Syntax::kRegex;
  contest.options.overlaps = false;
  contest.compile_hyperscan = [=](Vectors vectors) {
    return Hyperscan::ForExpression(flags + for_hyperscan, vectors);
  };
  contest.expected = [=, text = contest.text](const Hyperscan&) {
    return MatchesByRe2(flags + expression, text);
  };
}

void SetList(const std::string& list, size_t hyperscan_bytes, Contest& contest) {
  for (const auto line : absl::StrSplit(list, '\n', absl::SkipEmpty())) {
    contest.sources.emplace_back(line.data(), line.size());
  }
  contest.syntax.syntax = Syntax::kFixed;
  contest.hyperscan_text = contest.text.substr(0, hyperscan_bytes);
  contest.compile_hyperscan = [&contest](Vectors vectors) {
    return Hyperscan::ForLiterals(contest.sources, contest.syntax.ignore_case, vectors);
  };
  contest.expected = [&contest](const Hyperscan& hyperscan) {
    return MatchesOfKnownSizes(hyperscan, contest.hyperscan_text,
                               [&](PatternId id) { return contest.sources[id].size(); });
  };
}

absl::StatusOr<std::string_view> Search(const Contest& contest, std::string_view text,
                                        MatchSink take) {
  MPC_ASSIGN_OR_RETURN(const PatternSet patterns, ParsePatterns(contest.sources, contest.syntax));
  return ListMatches(patterns, text, contest.options, take);
}

// Returns the name of the algorithm.
absl::StatusOr<std::string_view> CheckOurs(const Contest& contest, const Matches& expected) {
  Matches found;
  const auto keep = [&](const Matches& matches) {
    for (Match match : matches) {
      // As the coordinator does after a match that has crossed a block.
      if (!contest.options.overlaps && !found.empty() && match.start < found.back().end) continue;
      if (match.end > contest.hyperscan_text.size()) continue;
      if (!contest.ends_are_known) match.end = 0;
      found.push_back(match);
    }
  };
  MPC_ASSIGN_OR_RETURN(const std::string_view algorithm, Search(contest, contest.text, keep));
  if (found == expected) return algorithm;
  return absl::InternalError(Cat("with ", std::string(InstructionSet()), ", our ", found.size(),
                                 " matches are not the expected ", expected.size()));
}

// Highway numbers the better instruction sets lower.
void UseVectors(Vectors vectors) {
  hwy::DisableTargets(vectors == Vectors::kAvx2 ? HWY_AVX2 - 1 : 0);
}

// The sides run in turn, so that a drift in the host's speed strikes them alike.
absl::StatusOr<std::vector<double>> MedianSeconds(const std::vector<Work>& sides) {
  std::vector<std::vector<double>> seconds(sides.size());
  std::vector<double> spent(sides.size());
  for (size_t run = 0; run < kMostRuns; ++run) {
    for (size_t i = 0; i < sides.size(); ++i) {
      if (spent[i] >= kSecondsForEachSide) continue;
      MPC_ASSIGN_OR_RETURN(const double taken, Seconds(sides[i]));
      seconds[i].push_back(taken);
      spent[i] += taken;
    }
  }
  std::vector<double> medians(sides.size());
  std::ranges::transform(seconds, medians.begin(), Median);
  return medians;
}

Work OurSide(const Contest& contest, std::string_view text, Vectors vectors) {
  return [=, &contest] {
    UseVectors(vectors);
    return Search(contest, text, [](const Matches&) {}).status();
  };
}

Work HyperscanSide(const Hyperscan& hyperscan, std::string_view text) {
  return [=] { return hyperscan.Scan(text, [](uint32_t, uint64_t) {}); };
}

absl::StatusOr<std::string> Hold(const Contest& contest) {
  const absl::Duration start = SteadyNow();
  MPC_ASSIGN_OR_RETURN(const Hyperscan widest, contest.compile_hyperscan(Vectors::kWidest));
  const double hyperscan_compile_seconds = absl::ToDoubleSeconds(SteadyNow() - start);
  MPC_ASSIGN_OR_RETURN(const Hyperscan avx2, contest.compile_hyperscan(Vectors::kAvx2));

  // The checks also take the page faults, which the first side to be timed would otherwise pay.
  MPC_ASSIGN_OR_RETURN(Matches expected, contest.expected(widest));
  std::ranges::sort(expected, {}, [](const Match& at) { return std::tie(at.start, at.pattern); });
  UseVectors(Vectors::kAvx2);
  if (InstructionSet() != "AVX2") return absl::FailedPreconditionError("this host lacks AVX2");
  MPC_RETURN_IF_ERROR(CheckOurs(contest, expected).status());
  UseVectors(Vectors::kWidest);
  MPC_ASSIGN_OR_RETURN(const std::string_view algorithm, CheckOurs(contest, expected));

  const Work read = [&] {
    UseVectors(Vectors::kWidest);
    PlainRead(contest.text);
    return absl::OkStatus();
  };
  MPC_ASSIGN_OR_RETURN(
      const std::vector<double> seconds,
      MedianSeconds({read, OurSide(contest, contest.text, Vectors::kWidest),
                     HyperscanSide(widest, contest.hyperscan_text),
                     OurSide(contest, contest.text, Vectors::kAvx2),
                     HyperscanSide(avx2, contest.hyperscan_text),
                     OurSide(contest, contest.text.substr(0, kScrapSize), Vectors::kWidest)}));
  const double ours = contest.text.size() / 1e9;
  const double theirs = contest.hyperscan_text.size() / 1e9;
  return absl::StrFormat(
      R"({"algorithm": "%s", "matches": %d, "gb_per_second": {"read": %g, "widest": [%g, %g], )"
      R"("avx2": [%g, %g]}, "compile_seconds": [%g, %g]})"
      "\n",
      std::string(algorithm), expected.size(), ours / seconds[0], ours / seconds[1],
      theirs / seconds[2], ours / seconds[3], theirs / seconds[4], seconds[5],
      hyperscan_compile_seconds);
}

absl::StatusOr<std::string> Run(const Arguments& arguments) {
  const absl::Status usage = absl::InvalidArgumentError("bench/kernel_bench.cc gives the usage");
  if (arguments.size() < 4 || (arguments[0] != "lines" && arguments[0] != "dna")) return usage;
  const bool lines = arguments[0] == "lines";
  MPC_ASSIGN_OR_RETURN(const auto mapping, MapWhole(arguments[1]));
  Contest contest{
      .syntax = {.ignore_case = !lines, .content = lines ? Content::kLines : Content::kSequences},
      .options = {.lines = lines},
      .text = mapping->bytes(),
      .hyperscan_text = mapping->bytes()};
  const std::string& kind = arguments[2];
  std::string list;
  size_t bytes = 0;
  if (kind == "wildcard" && arguments.size() == 4) {
    MPC_RETURN_IF_ERROR(SetWildcard(arguments[3], contest));
  } else if (kind == "regex" && arguments.size() == 5) {
    SetRegex(arguments[3], arguments[4], contest);
  } else if (kind == "list" && arguments.size() == 5 && absl::SimpleAtoi(arguments[4], &bytes)) {
    MPC_ASSIGN_OR_RETURN(list, ReadFile(arguments[3]));
    SetList(list, bytes, contest);
  } else {
    return usage;
  }
  return Hold(contest);
}

}  // namespace
}  // namespace mpcmatch::bench

int main(int argc, char** argv) {
  return mpcmatch::bench::Finish(mpcmatch::bench::Run({argv + 1, argv + argc}));
}
