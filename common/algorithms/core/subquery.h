#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string_view>
#include <typeindex>
#include <utility>

#include "common/algorithms/core/plan.h"
#include "common/block/block.h"
#include "common/mpc/machine.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// What a machine knows of one subplan and its patterns before the first round. The machines of a
// worker share one, and apart from PatternBlock it is the same on every worker. Thread-safe once it
// is filled in.
//
// The shortest match of a pattern that is alone in its subquery is never longer than the text: no
// algorithm is run on such a subquery.
struct Subquery {
  // Elements [i * S, (i + 1) * S) of the pattern for machine i; most machines have none.
  std::span<const Element> PatternBlock(const Machine& machine) const;

  // REQUIRES: plan.whole_pattern.
  std::span<const Element> ElementsOf(const Piece& piece) const {
    return whole_pattern.subspan(piece.begin, piece.size);
  }

  std::span<const Piece> PiecesOf(const PlanNode& node) const {
    return std::span(outline.pieces).subspan(node.pieces.begin, node.pieces.size());
  }

  // Calls `visit(id, pieces)` for each pattern in order.
  template <typename Visit>
  void ForEachPattern(Visit visit) const {
    auto first = outline.pieces.begin();
    for (const PatternId id : plan.patterns) {
      const auto end = std::ranges::find_if(first, outline.pieces.end(), &Piece::last) + 1;
      visit(id, std::span(first, end));
      first = end;
    }
  }

  // Builds a T once for each worker and `key`, for tables that every machine would otherwise
  // derive alike from the query. It is no way to pass data between machines. A T may hold
  // reservations, so the worker's MemoryBudget must outlive the query.
  template <typename T, typename Make>
  const T& Shared(uint64_t key, Make make) const {
    SharedSlot& slot = Slot(typeid(T), key);
    std::call_once(slot.built, [&] { slot.value = std::shared_ptr<const T>(new T(make())); });
    return *static_cast<const T*>(slot.value.get());
  }

  // Sets wave_memory and machine_memory for `workers` that each have at least `memory_limit`.
  void SetMemory(uint64_t memory_limit, size_t workers);

  Subplan plan;
  PatternOutline outline;  // Of plan.patterns, in a row.
  Histogram histogram{};
  // Random, and drawn anew for each job: the source of all keys and random choices.
  std::array<uint64_t, 4> seed{};
  // The pieces of all subqueries of the job, which share its chance of a false match.
  uint64_t pieces_in_job = 1;
  // The working memory, messages included, that all machines together may hold at once if it is
  // spread evenly over consecutive machines. An algorithm that would need more works in waves.
  uint64_t wave_memory = 0;
  // The most that any one machine may hold.
  uint64_t machine_memory = 0;

  std::string_view trees;  // In place of pieces and elements: those of plan.patterns, in a row.
  std::span<const Element> whole_pattern;                        // If plan.whole_pattern.
  std::map<MachineId, std::span<const Element>> pattern_blocks;  // Otherwise: this worker's.

 private:
  struct SharedSlot {
    std::once_flag built;
    std::shared_ptr<const void> value;
  };

  SharedSlot& Slot(std::type_index type, uint64_t key) const;

  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::type_index, uint64_t>, SharedSlot> shared_;
};

}  // namespace mpcmatch
