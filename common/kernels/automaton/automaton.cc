#include "common/kernels/automaton/automaton.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include <absl/container/flat_hash_map.h>

namespace mpcmatch {
namespace {

// Works from the end of a pattern to its beginning: each function is given the state that follows
// its part, and returns the one at which the part is entered.
class AutomatonCompiler {
 public:
  AutomatonCompiler(std::vector<State>& states, SetStore& sets) : states_(states), sets_(sets) {}

  StateId Compile(const Expression& node, StateId next) {
    switch (node.kind()) {
      case Expression::Kind::kSet:
        return AddTake(node.set(), {}, Greed::kGreedy, next);
      case Expression::Kind::kAssertion:
        return AddAssert(node.assertion(), next);
      case Expression::Kind::kSequence:
        for (const Expression& part : std::views::reverse(node.parts())) next = Compile(part, next);
        return next;
      case Expression::Kind::kChoice: {
        std::vector<StateId> entries;
        for (const Expression& part : node.parts()) entries.push_back(Compile(part, next));
        return AddChoice(entries);
      }
      case Expression::Kind::kRepeat:
        return CompileRepeat(node.body(), node.counts(), node.greed(), next);
    }
    return next;
  }

 private:
  StateId Add(const State& state) {
    states_.push_back(state);
    return states_.size() - 1;
  }

  StateId AddTake(const CharacterSet& set, Counts counts, Greed greed, StateId next) {
    return Add({.kind = State::Kind::kTake,
                .greed = greed,
                .next = next,
                .counts = counts,
                .set = &*sets_.insert(set).first});
  }

  StateId AddAssert(Assertion assertion, StateId next) {
    if (assertion == Assertion()) return next;
    return Add({.kind = State::Kind::kAssert, .assertion = assertion, .next = next});
  }

  static State Fork(StateId more, StateId fewer, Greed greed) {
    if (greed == Greed::kLazy) std::swap(more, fewer);
    return {.kind = State::Kind::kFork, .next = more, .other = fewer};
  }

  StateId AddChoice(const std::vector<StateId>& entries) {
    if (entries.empty()) return Add({.kind = State::Kind::kUnused});
    StateId rest = entries.back();
    for (size_t i = entries.size() - 1; i-- > 0;)
      rest = Add(Fork(entries[i], rest, Greed::kGreedy));
    return rest;
  }

  StateId CompileRepeat(const Expression& body, Counts counts, Greed greed, StateId next) {
    if (counts.max == 0) return next;
    if (counts == kAnyCount && body.shortest() > 0) return CompileLoop(body, greed, next).fork;
    if (counts.min == 0 && (body.is_set() || !counts.bounded())) {
      return Add(Fork(CompileRepeat(body, {1, counts.max}, greed, next), next, greed));
    }
    if (!counts.bounded()) {
      return CompileRepeat(body, {counts.min - 1, counts.min - 1}, greed,
                           CompileLoop(body, greed, next).entry);
    }
    if (body.is_set()) return AddTake(body.set(), counts, greed, next);
    StateId entry = next;
    for (uint32_t i = counts.min; i < counts.max; ++i)
      entry = Add(Fork(Compile(body, entry), next, greed));
    for (uint32_t i = 0; i < counts.min; ++i) entry = Compile(body, entry);
    return entry;
  }

  struct Loop {
    StateId entry;  // For one or more copies.
    StateId fork;   // For any number, unless the body can be empty.
  };

  Loop CompileLoop(const Expression& body, Greed greed, StateId next) {
    const bool unfolds = body.shortest() == 0 && !in_loop_to_unfold_;
    in_loop_to_unfold_ |= unfolds;
    const StateId loop = Add({});
    const StateId entry = Compile(body, loop);
    states_[loop] = Fork(entry, next, greed);
    if (!unfolds) return {entry, loop};
    in_loop_to_unfold_ = false;
    return {Unfold(loop, entry), loop};
  }

  // A loop whose body can be empty, as in `(a*|b)+`, can be gone round without taking a character.
  // This replaces the forks and assertions of its states, which are those from `first` on, by a
  // plain list of where each path through them leads. Returns the new entry.
  StateId Unfold(StateId first, StateId entry) {
    const StateId end = states_.size();
    for (StateId id = first; id < end; ++id) {
      if (states_[id].kind != State::Kind::kTake) continue;
      const StateId next = AddListOfTargets(states_[id].next, first);
      states_[id].next = next;
    }
    entry = AddListOfTargets(entry, first);
    for (StateId id = first; id < end; ++id) {
      if (states_[id].kind != State::Kind::kTake) states_[id] = {.kind = State::Kind::kUnused};
    }
    return entry;
  }

  // The order is RE2's: depth first, and no state twice. A state counts as visited only where the
  // assertions on the way to it held.
  StateId AddListOfTargets(StateId from, StateId first) {
    absl::flat_hash_map<StateId, uint32_t> visited;
    std::vector<StateId> targets;
    std::vector<std::pair<StateId, Assertion>> stack = {{from, Assertion()}};
    while (!stack.empty()) {
      const auto [id, reached] = stack.back();
      stack.pop_back();
      const Assertion is_new = {reached.table & ~visited[id]};
      if (is_new.table == 0) continue;
      visited[id] |= is_new.table;
      const State state = states_[id];
      if (id < first || state.kind == State::Kind::kTake) {
        targets.push_back(AddAssert(is_new, id));
      } else if (state.kind == State::Kind::kFork) {
        stack.emplace_back(state.other, is_new);
        stack.emplace_back(state.next, is_new);
      } else if (state.kind == State::Kind::kAssert) {
        stack.emplace_back(state.next, is_new.And(state.assertion));
      }
    }
    return AddChoice(targets);
  }

  std::vector<State>& states_;
  SetStore& sets_;
  bool in_loop_to_unfold_ = false;
};

}  // namespace

Automaton Automaton::Compile(const PatternTree& tree, SetStore& sets) {
  Automaton automaton{.states = {State()},
                      .longest = tree.root.longest(),
                      .reads_utf8 = tree.reads_utf8,
                      .ends_earliest = tree.ends_earliest};
  automaton.start = AutomatonCompiler(automaton.states, sets).Compile(tree.root, kMatchState);
  automaton.states.shrink_to_fit();
  automaton.has_assertions =
      std::ranges::count(automaton.states, State::Kind::kAssert, &State::kind) > 0;
  return automaton;
}

}  // namespace mpcmatch
