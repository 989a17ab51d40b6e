// A tree as a nondeterministic automaton, by Thompson's construction. A repeat of one set is not
// written out: it is one state with a *counter*, so `a?{0,1000000}b` has these five:
//
//   take a  ->  fork  ->  take any, 1 to 1,000,000 times  ->  take b  ->  match
//                 `------------------------------------------^
#pragma once

#include <cstdint>
#include <vector>

#include <absl/container/node_hash_set.h>

#include "common/pattern/expression.h"

namespace mpcmatch {

using StateId = uint32_t;

struct State {
  enum class Kind : uint8_t {
    kMatch,
    kTake,    // Takes `counts` characters of `set`, and goes to `next`.
    kFork,    // Goes to `next`, or else to `other`.
    kAssert,  // Goes to `next` if `assertion` holds.
    kUnused,
  };

  bool is_counter() const { return kind == Kind::kTake && counts.max > 1; }

  Kind kind = Kind::kMatch;
  Greed greed = Greed::kGreedy;
  Assertion assertion;
  StateId next = 0;
  StateId other = 0;
  Counts counts;  // At least 1, and bounded.
  const CharacterSet* set = nullptr;
};

// Holds each different set once, for any number of automata.
using SetStore = absl::node_hash_set<CharacterSet>;

// No path leads from a state back to it without taking a character.
struct Automaton {
  static constexpr StateId kMatchState = 0;

  // `sets` must outlive the automaton.
  static Automaton Compile(const PatternTree& tree, SetStore& sets);

  std::vector<State> states;
  StateId start = 0;
  uint64_t longest = 0;  // Of its matches, in bytes.
  bool reads_utf8 = false;
  bool ends_earliest = false;
  bool has_assertions = false;
};

}  // namespace mpcmatch
