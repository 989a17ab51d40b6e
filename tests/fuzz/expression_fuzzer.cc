// Takes any bytes as a pattern that is kept as a tree, and as a text. The matches must be the same
// whether the text is one block or many, and whether or not the pattern is made flat. The same
// bytes also go to the decoder of trees.

#include <cstdint>
#include <cstdlib>

#include <fuzzer/FuzzedDataProvider.h>

#include "common/algorithms/planner.h"
#include "common/kernels/automaton/automaton_set.h"
#include "common/pattern/parser.h"
#include "common/pattern/tree_codec.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

// A larger pattern is only parsed, since searching for it takes a while.
constexpr uint64_t kMostFuzzedStates = 300;

std::vector<Match> MatchesOf(const PatternSet& patterns, const Text& text, uint64_t block_size) {
  const Plan plan = MakePlan(patterns, {{kMiB, block_size}}, Algorithm::kAuto).value();
  return RunPlan(patterns, text, plan, {.block_size = block_size, .check_count = false})
      .value()
      .matches;
}

void CompareSearches(FuzzedDataProvider& input) {
  PatternOptions options{.syntax = static_cast<Syntax>(input.ConsumeIntegralInRange(0, 4)),
                         .ignore_case = input.ConsumeBool(),
                         .strands = input.ConsumeBool() ? Strands::kMinus : Strands::kPlus,
                         .content = input.ConsumeBool() ? Content::kLines : Content::kBytes,
                         .whole_words = input.ConsumeBool(),
                         .whole_records = input.ConsumeBool(),
                         .wide = input.ConsumeBool(),
                         .keep_trees = true};
  const auto block_size = input.ConsumeIntegralInRange<uint64_t>(1, 16);
  const Text text{{input.ConsumeRandomLengthString(150) + "x"}, options.content == Content::kLines};
  const std::string written = input.ConsumeRemainingBytesAsString();
  const std::string_view source = written;
  const absl::StatusOr<PatternSet> tree = ParsePatterns({&source, 1}, options);
  if (!tree.ok()) return;
  std::string_view bytes = tree->trees;
  const Expression root = DecodeTree(bytes).value().root;
  if (root.states() > kMostFuzzedStates || root.shortest() > kMostFuzzedStates) return;

  options.keep_trees = false;
  const std::vector<Match> whole = MatchesOf(*tree, text, kMiB);
  if (MatchesOf(*tree, text, block_size) != whole) std::abort();
  // Read backwards, a flat pattern turns the bytes of a character round, and a tree does not.
  if (options.strands == Strands::kMinus && !std::ranges::all_of(written, isascii)) return;
  if (MatchesOf(ParsePatterns({&source, 1}, options).value(), text, kMiB) != whole) std::abort();
}

void CompileTrees(std::string_view bytes) {
  MemoryBudget memory(kMiB);
  const Histogram histogram{};
  AutomatonSet::Compile(bytes, 1, Alphabet().fold_table(), histogram, memory).IgnoreError();
}

}  // namespace
}  // namespace mpcmatch::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  mpcmatch::test::CompareSearches(input);
  mpcmatch::test::CompileTrees({reinterpret_cast<const char*>(data), size});
  return 0;
}
