#include "common/algorithms/dictionary/dictionary_strategy.h"

#include <array>
#include <utility>
#include <vector>

#include "common/algorithms/dictionary/chained_patterns.h"
#include "common/algorithms/dictionary/fixed_patterns.h"
#include "common/algorithms/star/star_overlap.h"

namespace mpcmatch {
namespace {

// For one pattern, every other algorithm that takes it is the better choice.
constexpr uint64_t kDictionaryScans = 10'000;

absl::StatusOr<Estimate> EstimateDictionary(const Target& target, const Setting& /*setting*/) {
  return Estimate{.scans = kDictionaryScans,
                  .memory = target.size() <= kLightPatternSize ? 0 : OverlapMemory(target.pieces),
                  .whole_pattern = true,
                  .reason = "one pass finds all of many patterns"};
}

bool AcceptsDictionary(const PlanNode& node, std::span<const Piece> /*pieces*/,
                       bool whole_pattern) {
  return node.stages.empty() && whole_pattern;
}

Task<MatchCursorPtr> RunDictionary(Machine& machine, const Subquery& query,
                                   const PlanNode& /*node*/) {
  std::vector<MatchCursorPtr> cursors;
  static constexpr std::array kKinds = {FindFixedPatterns, FindChainedPatterns};
  for (const auto find : kKinds) {
    MatchCursorPtr cursor = co_await find(machine, query);
    if (cursor != nullptr) cursors.push_back(std::move(cursor));
  }
  co_return MergeCursors(machine, std::move(cursors));
}

}  // namespace

const Strategy kDictionaryStrategy = {.algorithm = Algorithm::kDictionary,
                                      .name = "dictionary",
                                      .takes_many = true,
                                      .estimate = EstimateDictionary,
                                      .accepts = AcceptsDictionary,
                                      .run = RunDictionary};

Burden BurdenOnDictionary(std::span<const Piece> pattern, const Setting& setting) {
  if (SizeOf(pattern) <= kLightPatternSize) return Burden::kNone;
  if (OverlapMemory(pattern) > setting.MemoryPerMachine()) return Burden::kTooMuchMemory;
  // An overlap of bytes is only copied, and is no burden while it is a small part of a block.
  constexpr uint64_t kSmallPart = 16;
  const bool small = SizeOf(pattern) <= setting.layout.block_size / kSmallPart;
  return small && HasFixedLength(pattern) ? Burden::kNone : Burden::kTime;
}

}  // namespace mpcmatch
