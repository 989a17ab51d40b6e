// Runs automata forwards from one start, at one look-up for each byte.
//
// The *threads* of a run are the states that it may be in, in the order of preference. Each list of
// threads that comes up becomes one state of a deterministic automaton, whose transitions are
// worked out when they are first taken, as in RE2. Some patterns have more such lists than fit any
// memory, so the table is emptied when it is full, and the caller limits the work of a run.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>

#include "common/kernels/automaton/automaton.h"
#include "common/kernels/automaton/passage.h"

namespace mpcmatch {

// Bytes that no set and no assertion tells apart share a column of the table.
struct ByteColumns {
  static ByteColumns For(const SetStore& sets);

  // No transition is ever stored in this one.
  static constexpr uint16_t kSlowColumn = 0;
  static constexpr uint16_t kBreakColumn = 1;

  std::array<uint16_t, 256> of_byte{};
  // The same, but kSlowColumn for a byte that may be a break; and for one that may also be part of
  // a character in UTF-8.
  std::array<uint16_t, 256> of_plain_byte{};
  std::array<uint16_t, 256> of_ascii_byte{};
  uint32_t count = 0;  // Even.
};

// Used by one thread at a time.
class LazyDfa {
 public:
  static constexpr int64_t kNoMatch = -1;
  static constexpr int64_t kGaveUp = -2;

  // The references must outlive the DFA. Its tables take about `capacity` bytes at most.
  LazyDfa(std::span<const Automaton> automata, const ByteColumns& columns, uint64_t capacity);

  // The offset at which the match of automaton `index` that begins at `start` ends. It takes its
  // work, in look-ups, from `credit`, and gives up when that is used up or it comes to `stop`.
  // REQUIRES: `start` is in the block, and not inside a character.
  int64_t EndOfMatch(uint32_t index, const Passage& passage, int64_t start, int64_t stop,
                     int64_t& credit);

 private:
  // Where a state's row begins in the table. A transition is the row that it leads to, plus 1 if a
  // match ends before the character.
  using Row = uint32_t;
  static constexpr Row kDeadRow = 0;
  static constexpr Row kUnknownRow = UINT32_MAX;

  struct Thread {
    StateId state;
    uint32_t taken;  // The characters that it has taken in that state.

    friend bool operator==(const Thread&, const Thread&) = default;
    template <typename Hash>
    friend Hash AbslHashValue(Hash hash, const Thread& thread) {
      return Hash::combine(std::move(hash), uint64_t{thread.state} << 32 | thread.taken);
    }
  };

  // The automaton, what lies before the position, and the threads.
  using Key = std::tuple<uint32_t, Neighbour, std::vector<Thread>>;

  Row FirstRow(uint32_t index, Neighbour before, int64_t& credit);
  Row Transition(Row from, Character character, int64_t& credit);
  Row WorkOutTransition(const Key& from, Character character, int64_t& credit);
  Row RowFor(Key key, int64_t& credit);
  void Clear();

  const std::span<const Automaton> automata_;
  const ByteColumns& columns_;
  const uint64_t capacity_;
  uint64_t memory_ = 0;

  std::vector<Row> table_;
  absl::flat_hash_map<std::pair<Row, Character>, Row> by_code_point_;
  absl::node_hash_map<Key, Row> rows_;
  std::vector<const Key*> keys_;  // In the order of the rows.
  uint32_t last_index_ = 0;
  std::array<Row, kNeighbours> first_rows_;  // Of automaton `last_index_`.

  // For WorkOutTransition.
  std::vector<Thread> stack_;
  std::vector<uint64_t> visited_;  // By state: the last `round_` in which it was entered.
  uint64_t round_ = 0;
};

}  // namespace mpcmatch
