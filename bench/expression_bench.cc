// Times regular expressions on one thread, beside Hyperscan.
//
//   expression_bench lines|dna TEXT EXPRESSION [THE SAME FOR HYPERSCAN]
//
// DNA is bare sequence, searched as one record with case ignored. It prints the median seconds of
// both, as "mpcmatch SECONDS MATCHES" and "hyperscan SECONDS ENDS". The search lists the matches
// that do not overlap; Hyperscan reports ends without starts, which is its quickest mode. It fails
// unless the matches are those that RE2 finds.
#include <fcntl.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include <re2/re2.h>

#include "bench/contenders.h"
#include "common/base/clock.h"
#include "common/base/file.h"
#include "common/pattern/parser.h"

namespace mpcmatch::bench {
namespace {

constexpr int kTimedRuns = 7;

std::vector<Span> MatchesByRe2(const std::string& expression, std::string_view text, bool lines) {
  RE2::Options options(RE2::Latin1);
  options.set_max_mem(kGiB);
  const RE2 regex(Cat(lines ? "(?m)" : "(?i)", expression), options);
  std::vector<Span> matches;
  re2::StringPiece found;
  for (size_t at = 0;
       regex.Match({text.data(), text.size()}, at, text.size(), RE2::UNANCHORED, &found, 1);) {
    at = found.end() - text.data();
    matches.push_back({at - found.size(), at});
  }
  return matches;
}

// The sides run in turn, so that a drift in the host's speed strikes them alike.
absl::Status PrintMedians(
    const std::vector<std::pair<const char*, std::function<absl::StatusOr<uint64_t>()>>>& sides) {
  std::vector<std::vector<double>> seconds(sides.size());
  for (int run = 1; run <= kTimedRuns; ++run) {
    for (size_t i = 0; i < sides.size(); ++i) {
      const absl::Duration start = SteadyNow();
      MPC_ASSIGN_OR_RETURN(const uint64_t count, sides[i].second());
      seconds[i].push_back(absl::ToDoubleSeconds(SteadyNow() - start));
      if (run < kTimedRuns) continue;
      std::ranges::sort(seconds[i]);
      std::puts(Cat(sides[i].first, " ", seconds[i][kTimedRuns / 2], " ", count).c_str());
    }
  }
  return absl::OkStatus();
}

absl::Status CompareOn(bool lines, const std::string& path, const std::string& expression,
                       const std::string& for_hyperscan) {
  MPC_ASSIGN_OR_RETURN(const File file, File::Open(path, O_RDONLY));
  MPC_ASSIGN_OR_RETURN(const auto mapping,
                       Mapping::Create(file, 0, std::filesystem::file_size(path)));
  const std::string_view text = mapping->bytes();
  const std::string_view source = expression;
  MPC_ASSIGN_OR_RETURN(
      const PatternSet patterns,
      ParsePatterns({&source, 1}, {.syntax = Syntax::kRegex,
                                   .ignore_case = !lines,
                                   .content = lines ? Content::kLines : Content::kSequences}));
  MPC_ASSIGN_OR_RETURN(const Hyperscan hyperscan,
                       Hyperscan::Compile(Cat(lines ? "(?m)" : "(?is)", for_hyperscan)));

  const std::vector<Span> expected = MatchesByRe2(expression, text, lines);
  const auto search = [&]() -> absl::StatusOr<uint64_t> {
    MPC_ASSIGN_OR_RETURN(const std::vector<Span> matches,
                         ListWithoutOverlaps(patterns, text, lines));
    if (matches == expected) return matches.size();
    return absl::InternalError(
        Cat("its ", matches.size(), " matches are not RE2's ", expected.size()));
  };
  return PrintMedians(
      {{"mpcmatch", search}, {"hyperscan", [&] { return hyperscan.CountEnds(text); }}});
}

}  // namespace
}  // namespace mpcmatch::bench

int main(int argc, char** argv) {
  if (argc != 4 && argc != 5) {
    std::fputs("usage: expression_bench lines|dna TEXT EXPRESSION [THE SAME FOR HYPERSCAN]\n",
               stderr);
    return 2;
  }
  const absl::Status status = mpcmatch::bench::CompareOn(std::string_view(argv[1]) == "lines",
                                                         argv[2], argv[3], argv[argc - 1]);
  if (!status.ok())
    std::fprintf(stderr, "expression_bench: %s\n", std::string(status.message()).c_str());
  return status.ok() ? 0 : 2;
}
