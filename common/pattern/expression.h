// The tree that every syntax parses to. `TTG?{1,3}[AC]`, `54 54 47 [1-3] (41|43)` and the regular
// expression `TTG.{1,3}?[AC]` all give
//
//   sequence(set T, set T, set G, repeat(set of all bytes, 1 to 3, lazy), set AC)
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/pattern/assertion.h"
#include "common/pattern/character_set.h"

namespace mpcmatch {

inline constexpr uint64_t kMaxStates = 1'000'000;  // In the automaton of one pattern.
inline constexpr int kMaxNesting = 250;            // Of groups.

// How often something is repeated.
struct Counts {
  static constexpr uint32_t kUnbounded = UINT32_MAX;

  bool exact() const { return min == max; }
  bool bounded() const { return max != kUnbounded; }
  // For two repeats of one thing in a row.
  Counts operator+(Counts other) const;
  friend bool operator==(Counts, Counts) = default;

  uint32_t min = 1;
  uint32_t max = 1;
};

inline constexpr Counts kAnyCount = {0, Counts::kUnbounded};

// Whether a repeat prefers more copies, or fewer.
enum class Greed : uint8_t { kGreedy, kLazy };

// The functions that make a node also simplify it, so no sequence holds a sequence, and a sequence
// or a choice never has just one part.
class Expression {
 public:
  enum class Kind : uint8_t { kSet, kAssertion, kSequence, kChoice, kRepeat };

  // Sizes stop growing here, so this is also the longest() of a repeat without a bound.
  static constexpr uint64_t kEndless = uint64_t{1} << 60;

  // The empty sequence.
  Expression() = default;

  static Expression Set(CharacterSet set);
  static Expression Bytes(const ByteSet& bytes) { return Set({bytes}); }
  static Expression AnyByte() { return Bytes(ByteSet().set()); }
  static Expression Assert(Assertion assertion);
  static Expression Sequence(std::vector<Expression> parts);
  // Earlier parts are preferred. With no part, it matches nothing.
  static Expression Choice(std::vector<Expression> parts);
  static Expression Repeat(Expression body, Counts counts, Greed greed);

  // The same node with other parts. REQUIRES: a repeat is given one.
  Expression WithParts(std::vector<Expression> parts) const;

  Kind kind() const { return kind_; }
  bool is_set() const { return kind_ == Kind::kSet; }
  const CharacterSet& set() const { return set_; }
  Assertion assertion() const { return assertion_; }
  std::span<const Expression> parts() const { return parts_; }
  const Expression& body() const { return parts_.front(); }  // Of a repeat.
  Counts counts() const { return counts_; }
  Greed greed() const { return greed_; }

  // Bounds on the bytes in a match.
  uint64_t shortest() const { return shortest_; }
  uint64_t longest() const { return longest_; }
  // A bound on the states of its automaton. A repeat of one set takes few, whatever its counts.
  uint64_t states() const { return states_ + loop_states_; }

  // Whether `holds` is true of the set of any node.
  template <typename Predicate>
  bool HasSet(Predicate holds) const {
    if (is_set()) return holds(set_);
    for (const Expression& part : parts_) {
      if (part.HasSet(holds)) return true;
    }
    return false;
  }

  friend bool operator==(const Expression&, const Expression&) = default;

 private:
  static Expression Of(Kind kind, std::vector<Expression> parts);

  Kind kind_ = Kind::kSequence;
  Greed greed_ = Greed::kGreedy;
  Assertion assertion_;
  Counts counts_;
  CharacterSet set_;
  std::vector<Expression> parts_;
  uint64_t shortest_ = 0;
  uint64_t longest_ = 0;
  uint64_t states_ = 0;
  uint64_t loop_states_ = 0;  // Those that it takes to unfold loops whose body can be empty.
};

// These stop at Expression::kEndless.
uint64_t SumOfSizes(uint64_t left, uint64_t right);
uint64_t ProductOfSizes(uint64_t left, uint64_t right);

// A whole pattern as a tree.
struct PatternTree {
  Expression root;
  // The text is read as UTF-8, one character at a time. Otherwise no set has code points.
  bool reads_utf8 = false;
  // Of the matches at one start, the shortest counts, whatever choices and repeats prefer.
  bool ends_earliest = false;
};

}  // namespace mpcmatch
