#include "common/algorithms/runs/greater_than.h"

#include <algorithm>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

namespace mpcmatch {
namespace {

constexpr int kBoundKindShift = 55;

// Orders bounds by kind, then by value, and an exact one after the other.
uint64_t BoundKey(Quantity least, bool exact) {
  return uint64_t{least.kind} << kBoundKindShift | least.value << 1 | (exact ? 1 : 0);
}

// The different bounds of a pattern. The symbol of one is its rank.
class BoundTable {
 public:
  explicit BoundTable(std::vector<uint64_t> keys) : keys_(std::move(keys)) {
    std::ranges::sort(keys_);
    for (size_t i = 0; i < keys_.size(); ++i) {
      first_of_kind_.resize((keys_[i] >> kBoundKindShift) + 1, i);
    }
    keys_.push_back(~uint64_t{0});  // Ends every walk.
  }

  uint64_t memory() const { return keys_.size() * sizeof(uint64_t); }

  void AddOwnSymbol(uint64_t position, QuantityBound bound, std::vector<SetMember>& out) const {
    const auto key = std::ranges::lower_bound(keys_, BoundKey(bound.least, bound.exact));
    out.push_back({position, static_cast<uint32_t>(key - keys_.begin())});
  }

  void AddSymbolsMet(uint64_t position, Quantity quantity, std::vector<SetMember>& out) const {
    if (quantity.kind >= first_of_kind_.size()) return;
    const uint64_t own = BoundKey(quantity, /*exact=*/true);
    for (uint32_t symbol = first_of_kind_[quantity.kind]; keys_[symbol] <= own; ++symbol) {
      if (keys_[symbol] % 2 == 0 || keys_[symbol] == own) out.push_back({position, symbol});
    }
  }

 private:
  std::vector<uint64_t> keys_;
  std::vector<uint32_t> first_of_kind_;
};

// Three rounds. The keys are first made unique on all machines together, because one machine could
// not take every machine's list.
Task<BoundTable> ListBounds(Machine& machine, const Subquery& query,
                            const Spread<QuantityBound>& pattern) {
  absl::flat_hash_set<uint64_t> seen;
  Parcels<uint64_t> parcels;
  pattern.ForEachPart(pattern.held, [&](uint64_t /*first*/, const auto& bounds) {
    for (const QuantityBound& bound : bounds) {
      const uint64_t key = BoundKey(bound.least, bound.exact);
      if (seen.insert(key).second) parcels.Add(MachineFor(machine, key, query.seed[0]), key);
    }
  });
  std::vector<uint64_t> keys = co_await AllToAll(machine, parcels, "merge bounds");
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  keys = co_await AllGather(machine, std::move(keys), "pool bounds");
  co_return BoundTable(std::move(keys));
}

// The sets that `add(position, item, out)` makes of `items`.
template <typename T, typename Add>
Spread<SetMember> SetsOfItems(const Spread<T>& items, Add add) {
  const auto read = [&items, add](Extent extent, std::vector<SetMember>& out) {
    items.ForEachPart(extent, [&](uint64_t position, const std::vector<T>& part) {
      for (const T& item : part) add(position++, item, out);
    });
  };
  return {items.size, items.held, read};
}

}  // namespace

Task<PositionSet> GreaterThanMatch(Machine& machine, const Subquery& query,
                                   const Spread<Quantity>& text,
                                   const Spread<QuantityBound>& pattern, Extent wanted) {
  const BoundTable table = co_await ListBounds(machine, query, pattern);
  MPC_RESERVE(machine, memory, table.memory());
  const Spread<SetMember> text_sets =
      SetsOfItems(text, [&](uint64_t position, Quantity quantity, std::vector<SetMember>& out) {
        table.AddSymbolsMet(position, quantity, out);
      });
  const Spread<SetMember> pattern_sets = SetsOfItems(
      pattern, [&](uint64_t position, QuantityBound bound, std::vector<SetMember>& out) {
        table.AddOwnSymbol(position, bound, out);
      });
  PositionSet starts = co_await SubsetMatch(machine, query, text_sets, pattern_sets, wanted);
  co_return starts;
}

}  // namespace mpcmatch
