#include "common/kernels/automaton/lazy_dfa.h"

#include <algorithm>

namespace mpcmatch {
namespace {

// In look-ups: finding or adding a row, and following one thread through one state.
constexpr int64_t kCostOfRow = 64;
constexpr int64_t kCostOfThread = 4;
// What a row takes in the maps, and a transition for a code point.
constexpr uint64_t kBytesPerMapEntry = 96;

// Splits each column into the bytes that are in `bytes`, and those that are not.
void SplitColumns(const ByteSet& bytes, ByteColumns& columns) {
  std::array<std::array<uint16_t, 2>, 256 + 2> renamed{};
  columns.count = ByteColumns::kBreakColumn + 1;
  for (int byte = 0; byte < 256; ++byte) {
    uint16_t& column = renamed[columns.of_byte[byte]][bytes[byte] ? 1 : 0];
    if (column == 0) column = columns.count++;
    columns.of_byte[byte] = column;
  }
}

Neighbour NeighbourOfCharacter(Character character) {
  if (character == Passage::kBreak) return Neighbour::kEdge;
  return character < kCodePointBase ? NeighbourFor(character) : Neighbour::kOther;
}

}  // namespace

ByteColumns ByteColumns::For(const SetStore& sets) {
  ByteColumns columns;
  ByteSet word;
  for (int byte = 0; byte < 256; ++byte) word[byte] = NeighbourFor(byte) == Neighbour::kWord;
  SplitColumns(word, columns);
  for (const char byte : {'\n', '\0'}) SplitColumns(ByteSet().set(byte), columns);
  for (const CharacterSet& set : sets) SplitColumns(set.bytes, columns);
  columns.count += columns.count % 2;
  columns.of_plain_byte = columns.of_byte;
  columns.of_plain_byte['\n'] = columns.of_plain_byte['\r'] = kSlowColumn;
  std::copy_n(columns.of_plain_byte.begin(), kFirstNonAscii, columns.of_ascii_byte.begin());
  return columns;
}

LazyDfa::LazyDfa(std::span<const Automaton> automata, const ByteColumns& columns, uint64_t capacity)
    : automata_(automata), columns_(columns), capacity_(capacity) {
  Clear();
}

void LazyDfa::Clear() {
  table_.assign(columns_.count, kDeadRow);
  by_code_point_.clear();
  rows_.clear();
  keys_.assign(1, nullptr);
  first_rows_.fill(kUnknownRow);
  memory_ = 0;
}

int64_t LazyDfa::EndOfMatch(uint32_t index, const Passage& passage, int64_t start, int64_t stop,
                            int64_t& credit) {
  const Automaton& automaton = automata_[index];
  const uint16_t* const column_of =
      (automaton.reads_utf8 ? columns_.of_ascii_byte : columns_.of_plain_byte).data();
  const auto* const text = reinterpret_cast<const uint8_t*>(passage.text().data());
  const Neighbour before =
      automaton.has_assertions ? passage.NeighbourBefore(start) : Neighbour::kOther;
  Row row = FirstRow(index, before, credit);
  int64_t end = kNoMatch;
  for (int64_t at = start;;) {
    const Row* const table = table_.data();
    const int64_t from = at;
    const int64_t fast_until = std::min(passage.block_end(), at + credit);
    while (at < fast_until) {
      const Row next = table[row + column_of[text[at]]];
      if (next == kUnknownRow) break;
      if (next % 2 == 1) end = at;
      row = next & ~Row{1};
      ++at;
      if (row == kDeadRow) break;
    }
    credit -= at - from;
    if (row == kDeadRow) return end;
    if (credit <= 0 || at >= stop) return kGaveUp;

    const Passage::Step step = passage.After(at, automaton.reads_utf8);
    const Row next = Transition(row, step.character, --credit);
    if (next % 2 == 1) end = at;
    row = next & ~Row{1};
    at += step.size;
    if (row == kDeadRow) return end;
  }
}

inline LazyDfa::Row LazyDfa::FirstRow(uint32_t index, Neighbour before, int64_t& credit) {
  if (std::exchange(last_index_, index) != index) first_rows_.fill(kUnknownRow);
  Row& row = first_rows_[static_cast<size_t>(before)];
  if (row != kUnknownRow) return row;
  if (memory_ > capacity_) Clear();
  return row = RowFor({index, before, {{automata_[index].start, 0}}}, credit);
}

LazyDfa::Row LazyDfa::Transition(Row from, Character character, int64_t& credit) {
  const bool is_break = character == Passage::kBreak;
  const bool in_table = is_break || character < kCodePointBase;
  const auto slot = [&]() -> Row& {
    if (!in_table) return by_code_point_.try_emplace({from, character}, kUnknownRow).first->second;
    return table_[from + (is_break ? ByteColumns::kBreakColumn : columns_.of_byte[character])];
  };
  if (const Row known = slot(); known != kUnknownRow) return known;
  if (memory_ > capacity_) {
    Key key = *keys_[from / columns_.count];
    Clear();
    from = RowFor(std::move(key), credit);
  }
  if (!in_table) memory_ += kBytesPerMapEntry;
  const Row next = WorkOutTransition(*keys_[from / columns_.count], character, credit);
  return slot() = next;
}

LazyDfa::Row LazyDfa::WorkOutTransition(const Key& from, Character character, int64_t& credit) {
  const auto& [index, before, threads] = from;
  const Automaton& automaton = automata_[index];
  const Neighbour after = NeighbourOfCharacter(character);
  if (visited_.size() < automaton.states.size()) visited_.resize(automaton.states.size());
  ++round_;

  // On the stack, a thread with this bit is to take the character and no more.
  constexpr uint32_t kTakes = uint32_t{1} << 31;
  std::vector<Thread> next_threads;
  bool matched = false;
  stack_.assign(threads.rbegin(), threads.rend());
  // The threads that are preferred less than a match are of no more use.
  while (!stack_.empty() && !matched) {
    credit -= kCostOfThread;
    const auto [id, taken] = stack_.back();
    stack_.pop_back();
    const State& state = automaton.states[id & ~kTakes];
    if ((id & kTakes) != 0) {
      if (character != Passage::kBreak && state.set->Contains(character)) {
        next_threads.push_back({id & ~kTakes, taken + 1});
      }
    } else if (taken == 0 && std::exchange(visited_[id], round_) == round_) {
      continue;
    } else if (state.kind == State::Kind::kTake) {
      const bool may_leave = taken >= state.counts.min;
      if (may_leave && state.greed == Greed::kGreedy) stack_.push_back({state.next, 0});
      if (taken < state.counts.max) stack_.push_back({id | kTakes, taken});
      if (may_leave && state.greed == Greed::kLazy) stack_.push_back({state.next, 0});
    } else if (state.kind == State::Kind::kFork) {
      stack_.insert(stack_.end(), {{state.other, 0}, {state.next, 0}});
    } else if (state.kind == State::Kind::kAssert) {
      if (state.assertion.Holds(before, after)) stack_.push_back({state.next, 0});
    } else {
      matched = state.kind == State::Kind::kMatch;
    }
  }
  if (next_threads.empty() || (matched && automaton.ends_earliest))
    return kDeadRow + (matched ? 1 : 0);
  const Neighbour read = character == 0 ? NeighbourAfterReading(before, 0) : after;
  const Neighbour kept = automaton.has_assertions ? read : Neighbour::kOther;
  return RowFor({index, kept, std::move(next_threads)}, credit) + (matched ? 1 : 0);
}

LazyDfa::Row LazyDfa::RowFor(Key key, int64_t& credit) {
  const auto [entry, is_new] = rows_.try_emplace(std::move(key), table_.size());
  if (is_new) {
    credit -= kCostOfRow;
    keys_.push_back(&entry->first);
    table_.resize(table_.size() + columns_.count, kUnknownRow);
    // A vector may have twice the room that it uses.
    memory_ += kBytesPerMapEntry + 2 * columns_.count * sizeof(Row) +
               std::get<2>(entry->first).capacity() * sizeof(Thread);
  }
  return entry->second;
}

}  // namespace mpcmatch
