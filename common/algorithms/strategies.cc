// The list of all algorithms.

#include <array>

#include "common/algorithms/automaton/automaton_strategy.h"
#include "common/algorithms/core/strategy.h"
#include "common/algorithms/dictionary/dictionary_strategy.h"
#include "common/algorithms/inexact/inexact_strategies.h"
#include "common/algorithms/piece/piece_strategies.h"
#include "common/algorithms/star/star_strategies.h"

namespace mpcmatch {

std::span<const Strategy* const> Strategies() {
  static constexpr std::array kStrategies = {
      &kCoverStrategy,     &kFingerprintStrategy, &kFftStrategy,          &kRunsStrategy,
      &kStarDpStrategy,    &kStarGraphStrategy,   &kStarRelayStrategy,    &kDictionaryStrategy,
      &kAutomatonStrategy, &kInexactScanStrategy, &kInexactSeedsStrategy, &kInexactFftStrategy,
  };
  return kStrategies;
}

const Strategy& StrategyFor(Algorithm algorithm) {
  return *Strategies()[static_cast<size_t>(algorithm) - 1];
}

}  // namespace mpcmatch
