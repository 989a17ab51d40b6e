#include "common/algorithms/automaton/automaton_strategy.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "common/algorithms/automaton/border_scan.h"
#include "common/algorithms/core/overlap.h"
#include "common/base/utf8.h"

namespace mpcmatch {
namespace {

class AutomatonCursor final : public MatchCursor {
 public:
  AutomatonCursor(const Machine& machine, const Subquery& query, const AutomatonSet& set,
                  Margins margins, ResolvedBorders borders)
      : ids_(query.plan.patterns),
        set_(set),
        block_(machine.block()),
        margins_(std::move(margins)),
        borders_(std::move(borders)),
        begin_(machine.begin()) {}

  uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) override {
    for (const size_t enough = out.size() + max_matches;
         begin_ + passed_ < limit && out.size() < enough;) {
      for (const AutomatonMatch& match : Scan(limit, max_matches)) {
        out.push_back({match.start, match.end, ids_[match.automaton]});
      }
    }
    return begin_ + passed_;
  }

  void Count(uint64_t limit, CountSink add) override {
    while (begin_ + passed_ < limit) {
      for (const AutomatonMatch& match : Scan(limit, kCursorStep)) add(ids_[match.automaton], 1);
    }
  }

  void SkipTo(uint64_t position) override { passed_ = position - begin_; }

  void SkipPatternTo(PatternId pattern, uint64_t position) override {
    const auto id = std::ranges::lower_bound(ids_, pattern);
    if (id != ids_.end() && *id == pattern) Scanner().SkipTo(id - ids_.begin(), position - begin_);
  }

  void SkipOverlapsFrom(uint64_t position) override {
    Scanner().DropOverlapsFrom(position - begin_);
  }

 private:
  // A worker has many cursors and reads few at a time, so each holds a scanner only while it is
  // read.
  AutomatonScanner& Scanner() {
    if (!scanner_)
      scanner_.emplace(set_, passage_.emplace(block_, begin_, margins_), borders_.at_end);
    return *scanner_;
  }

  // Moves some way towards `limit`, and gives the matches on the way.
  std::span<const AutomatonMatch> Scan(uint64_t limit, size_t max_matches) {
    thread_local std::vector<AutomatonMatch> found;
    found.clear();
    passed_ = Scanner().List(passed_, limit - begin_, max_matches, found);
    if (passed_ == passage_->block_end()) {
      scanner_.reset();
      passage_.reset();
    }
    return found;
  }

  const std::vector<PatternId>& ids_;
  const AutomatonSet& set_;
  const Block& block_;
  const Margins margins_;
  const ResolvedBorders borders_;
  const uint64_t begin_;
  int64_t passed_ = 0;
  std::optional<Passage> passage_;
  std::optional<AutomatonScanner> scanner_;
};

// How the automata get across the borders of blocks of one size.
struct Crossings {
  uint64_t overlap = CandidateFinder::kLeastOverlap;
  std::vector<uint32_t> summarised;  // Those whose matches the overlap may not hold.
};

Crossings PlanCrossings(const AutomatonSet& set, const Layout& layout) {
  Crossings crossings;
  for (uint32_t i = 0; i < set.automata().size(); ++i) {
    const uint64_t longest = set.automata()[i].longest;
    if (longest > std::max(layout.block_size, CandidateFinder::kLeastOverlap)) {
      crossings.summarised.push_back(i);
    } else {
      // The character after a match may decide an assertion.
      crossings.overlap = std::max(crossings.overlap, longest + kLongestUtf8Character);
    }
  }
  return crossings;
}

Task<MatchCursorPtr> RunAutomata(Machine& machine, const Subquery& query,
                                 const PlanNode& /*node*/) {
  const auto& compiled = query.Shared<absl::StatusOr<std::unique_ptr<const AutomatonSet>>>(0, [&] {
    return AutomatonSet::Compile(query.trees, query.plan.patterns.size(),
                                 query.outline.alphabet.fold_table(), query.histogram,
                                 machine.memory());
  });
  if (!compiled.ok()) co_await machine.Fail(compiled.status());
  const AutomatonSet& set = **compiled;
  const Layout& layout = machine.layout();
  const auto& crossings =
      query.Shared<Crossings>(layout.block_size, [&] { return PlanCrossings(set, layout); });

  MPC_RESERVE(machine, memory, 2 * std::min(crossings.overlap, layout.text_size - machine.end()));
  Margins margins;
  margins.before = co_await BytesBeforeBlock(machine, kLongestUtf8Character);
  margins.after = co_await BytesAfterBlock(machine, crossings.overlap);
  ResolvedBorders borders;
  if (!crossings.summarised.empty()) {
    borders = co_await ScanBorders(machine, set.automata(), crossings.summarised, margins);
  }
  borders.memory.Absorb(*std::move(memory));
  co_return std::make_unique<AutomatonCursor>(machine, query, set, std::move(margins),
                                              std::move(borders));
}

absl::StatusOr<Estimate> EstimateAutomaton(const Target& target, const Setting& /*setting*/) {
  if (!target.pieces.empty()) {
    return absl::InvalidArgumentError("has no automaton for this pattern; use --algorithm auto");
  }
  return Estimate{.whole_pattern = true,
                  .reason = "only an automaton takes ranges of counts, alternatives and anchors"};
}

bool AcceptsAutomaton(const PlanNode& node, std::span<const Piece> /*pieces*/, bool whole_pattern) {
  return node.stages.empty() && whole_pattern;
}

}  // namespace

const Strategy kAutomatonStrategy = {.algorithm = Algorithm::kAutomaton,
                                     .name = "automaton",
                                     .takes_many = true,
                                     .takes_trees = true,
                                     .estimate = EstimateAutomaton,
                                     .accepts = AcceptsAutomaton,
                                     .run = RunAutomata};

}  // namespace mpcmatch
