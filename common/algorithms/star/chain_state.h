#pragma once

#include <compare>
#include <cstdint>
#include <utility>

namespace mpcmatch {

// A *chain* takes, from one start, the first match of each piece in turn. It ends where the
// earliest match of the pattern does. Two chains that reach the same state have merged.
struct ChainState {
  static constexpr uint64_t kFinished = UINT64_MAX - 1;
  static constexpr uint64_t kDead = UINT64_MAX;

  static ChainState Finished(uint64_t end) { return {kFinished, end}; }
  static ChainState Dead() { return {kDead, 0}; }

  bool finished() const { return piece == kFinished; }
  bool dead() const { return piece == kDead; }
  bool settled() const { return piece >= kFinished; }

  friend auto operator<=>(const ChainState&, const ChainState&) = default;
  template <typename State>
  friend State AbslHashValue(State state, const ChainState& chain) {
    return State::combine(std::move(state), chain.piece, chain.position);
  }

  // The piece to look for. One past its pattern's last while an open end moves to the end of its
  // run.
  uint64_t piece = kDead;
  uint64_t position = 0;  // Where to look from, or the end of a finished chain.
};

// The chains of consecutive starts that have merged, named by the last of those starts.
struct Chain {
  uint64_t start;
  ChainState state;
};

}  // namespace mpcmatch
