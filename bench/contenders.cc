#include "bench/contenders.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <string>
#include <vector>

#include <hs/hs.h>

#include "common/algorithms/planner.h"
#include "common/algorithms/search.h"
#include "common/kernels/fourier/fourier.h"
#include "common/mpc/host.h"
#include "worker/overlap_filter.h"

namespace mpcmatch::bench {
namespace {

// With one host, no message leaves it.
class NoPeers final : public Exchange {
 public:
  absl::Status Send(HostId /*peer*/, uint32_t /*round*/, std::vector<Message> /*all*/) override {
    return absl::InternalError("a message for another host");
  }
  absl::Status Flush() override { return absl::OkStatus(); }
};

// Views of `text`, which stays in memory from one run to the next.
std::vector<Block> BlocksOf(std::string_view text, bool lines) {
  std::vector<Block> blocks;
  for (size_t at = 0; at < text.size(); at += kDefaultBlockSize) {
    const std::string_view part = text.substr(at, kDefaultBlockSize);
    const bool splits_crlf = lines && text.substr(at + part.size() - 1, 2) == "\r\n";
    blocks.push_back({.text = part, .lines = lines, .splits_crlf = splits_crlf});
  }
  return blocks;
}

// As a dataset has it.
Histogram SampleOf(std::string_view text) {
  Histogram histogram{};
  for (size_t block = 0; block * kDefaultBlockSize < text.size(); ++block) {
    if (block < 4 || block % 16 == 0)
      AddSample(text.substr(block * kDefaultBlockSize, kDefaultBlockSize), histogram);
  }
  return histogram;
}

using MatchSink = absl::FunctionRef<void(const std::vector<Match>&)>;

// With `overlaps`, the cursor has to give every match.
Task<> Drain(Machine& machine, const Query& query, bool overlaps, MatchSink take) {
  const MatchCursorPtr cursor = co_await Search(machine, query);
  std::optional<OverlapFilter> filter;
  if (!overlaps) filter.emplace(machine, *cursor);
  std::vector<Match> matches;
  for (uint64_t at = machine.begin(); at < machine.end(); take(matches)) {
    matches.clear();
    at = cursor->Advance(std::min(at + kCursorStep, machine.end()), kCursorStep, matches);
    if (filter) filter->Apply(matches);
  }
}

// Runs the subquery that `describe` fills in. On one thread, the blocks are drained in order.
absl::Status RunSubquery(std::string_view text, bool lines, bool overlaps,
                         absl::FunctionRef<void(Subquery&)> describe, MatchSink take) {
  const Layout layout{text.size(), kDefaultBlockSize};
  MemoryBudget memory(DefaultMemoryLimit());
  Query query(1);
  describe(query.front());
  query.front().histogram = SampleOf(text);
  query.front().SetMemory(memory.limit(), 1);

  ThreadPool pool(1);
  NoPeers exchange;
  Host host(layout, std::vector<HostId>(layout.machines()), 0, BlocksOf(text, lines),
            [&](Machine& machine) { return Drain(machine, query, overlaps, take); },
            {pool, memory, exchange});
  for (;;) {
    MPC_ASSIGN_OR_RETURN(const StepReport report, host.Step());
    if (report.next_round.empty()) return absl::OkStatus();
  }
}

// Hyperscan turns a class of one letter in both cases into a caseless literal by itself.
std::string RegexFor(Element element, const Alphabet& alphabet, bool lines) {
  if (element.is_any()) return lines ? "[^\\n]" : ".";
  std::string regex = "[";
  for (int byte = 0; byte < 256; ++byte) {
    if (alphabet.Accepts(element.symbol(), byte) && !(lines && byte == '\n')) {
      regex += Cat("\\x", absl::Hex(byte, absl::kZeroPad2));
    }
  }
  return regex + (element.plus() ? "]+" : "]");
}

}  // namespace

absl::StatusOr<uint64_t> ListMatches(const Pattern& pattern, std::string_view text, bool lines) {
  const Layout layout{text.size(), kDefaultBlockSize};
  const Choice choice = ChooseAlgorithm({pattern.outline.pieces, pattern.elements}, {layout});
  if (!choice.estimate.whole_pattern) {
    return absl::InvalidArgumentError("the pattern exceeds a block");
  }
  const auto describe = [&](Subquery& subquery) {
    subquery.plan = {.root = {choice.algorithm, {0, pattern.outline.pieces.size()}},
                     .patterns = {0}};
    subquery.outline = pattern.outline;
    subquery.whole_pattern = pattern.elements;
  };
  uint64_t count = 0;
  MPC_RETURN_IF_ERROR(
      RunSubquery(text, lines, /*overlaps=*/true, describe,
                  [&](const std::vector<Match>& matches) { count += matches.size(); }));
  return count;
}

absl::StatusOr<std::vector<Span>> ListWithoutOverlaps(const PatternSet& pattern,
                                                      std::string_view text, bool lines) {
  MPC_ASSIGN_OR_RETURN(const Plan plan,
                       MakePlan(pattern, {{text.size(), kDefaultBlockSize}}, Algorithm::kAuto));
  const auto describe = [&](Subquery& subquery) {
    subquery.plan = plan.front();
    subquery.outline = {pattern.alphabet, pattern.pieces};
    subquery.whole_pattern = pattern.elements;
    subquery.trees = pattern.trees;
  };
  // As the coordinator does, for the records that cross blocks.
  std::vector<Span> kept;
  const auto keep = [&](const std::vector<Match>& matches) {
    for (const Match& match : matches) {
      if (kept.empty() || match.start >= kept.back().end) kept.push_back({match.start, match.end});
    }
  };
  MPC_RETURN_IF_ERROR(RunSubquery(text, lines, /*overlaps=*/false, describe, keep));
  return kept;
}

void BareConvolution(std::string_view text, size_t pattern_size) {
  const size_t size = std::bit_ceil(4 * pattern_size);
  const std::vector<Complex> spectrum(size, 1.0);
  std::vector<Complex> window(size);
  std::vector<Complex> transformed(size);
  for (size_t at = 0; at + pattern_size <= text.size(); at += size - pattern_size + 1) {
    std::ranges::copy(text.substr(at, size), window.begin());
    Fourier(Direction::kForward, size, window.data(), transformed.data());
    std::ranges::transform(transformed, spectrum, transformed.begin(),
                           [](Complex a, Complex b) { return Times(a, b); });
    Fourier(Direction::kBackward, size, transformed.data(), window.data());
  }
}

absl::StatusOr<Hyperscan> Hyperscan::Compile(const Pattern& pattern, bool lines, bool reversed) {
  std::vector<std::string> parts;
  for (const Piece& piece : pattern.outline.pieces) {
    if (piece.begin > 0) parts.emplace_back(lines ? "[^\\n]*" : ".*");
    for (const Element element : pattern.ElementsOf(piece)) {
      parts.push_back(RegexFor(element, pattern.outline.alphabet, lines));
    }
  }
  if (reversed) std::ranges::reverse(parts);
  std::string regex = "(?s)";
  for (const std::string& part : parts) regex += part;
  return Compile(regex);
}

absl::StatusOr<Hyperscan> Hyperscan::Compile(const std::string& regex) {
  hs_database_t* database = nullptr;
  hs_compile_error_t* error = nullptr;
  if (hs_compile(regex.c_str(), 0, HS_MODE_BLOCK, nullptr, &database, &error) != 0) {
    const absl::Status status = absl::InvalidArgumentError(Cat("Hyperscan: ", error->message));
    hs_free_compile_error(error);
    return status;
  }
  Hyperscan hyperscan;
  hyperscan.database_.reset(database, hs_free_database);
  hs_scratch_t* scratch = nullptr;
  if (hs_alloc_scratch(database, &scratch) != 0) {
    return absl::ResourceExhaustedError("Hyperscan: no memory for its scratch space");
  }
  hyperscan.scratch_.reset(scratch, hs_free_scratch);
  return hyperscan;
}

absl::StatusOr<uint64_t> Hyperscan::CountEnds(std::string_view text) const {
  uint64_t count = 0;
  const match_event_handler add = [](auto, auto, auto, auto, void* total) {
    ++*static_cast<uint64_t*>(total);
    return 0;
  };
  const hs_error_t error =
      hs_scan(database_.get(), text.data(), text.size(), 0, scratch_.get(), add, &count);
  if (error != 0) return absl::InternalError(Cat("Hyperscan: error ", error));
  return count;
}

}  // namespace mpcmatch::bench
