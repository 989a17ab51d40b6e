#include "common/wire/query_codec.h"

#include <algorithm>
#include <functional>
#include <vector>

#include "common/algorithms/planner.h"
#include "common/mpc/message.h"
#include "common/pattern/tree_codec.h"

namespace mpcmatch {
namespace {

constexpr size_t kBytesPerSet = 32;
// A pattern on both strands is two.
constexpr uint64_t kMostStrands = 2;

struct WirePiece {
  enum Flag : uint32_t { kAny = 1, kSet = 2, kPlus = 4, kOpenEnd = 8, kLast = 16, kMinus = 32 };

  static WirePiece Of(const Piece& piece) {
    return {static_cast<uint32_t>(piece.size),
            piece.has_any * kAny | piece.has_set * kSet | piece.has_plus * kPlus |
                piece.open_end * kOpenEnd | piece.last * kLast | piece.minus * kMinus};
  }

  Piece At(uint64_t begin) const {
    return {begin, size, Has(kAny), Has(kSet), Has(kPlus), Has(kOpenEnd), Has(kLast), Has(kMinus)};
  }

  bool Has(Flag flag) const { return (flags & flag) != 0; }

  uint32_t size;
  uint32_t flags;
};

struct WireStage {
  uint32_t algorithm;
  uint32_t pieces;
};

uint64_t TableBytes(const cluster::SubquerySetup& setup) {
  return setup.patterns() * sizeof(PatternId) + setup.pieces() * sizeof(WirePiece) +
         setup.stages() * sizeof(WireStage);
}

// Trees are followed by a zero if need be, so that the elements after them are aligned.
uint64_t PaddingAfterTrees(uint64_t tree_bytes) { return tree_bytes % sizeof(Element); }

uint64_t TreeBytesOf(const Subplan& plan, const PatternSet& patterns) {
  uint64_t bytes = 0;
  for (const PatternId id : plan.patterns) bytes += patterns.TreeOf(id).size();
  return bytes;
}

// The elements, among a subquery's `size`, that a worker gets.
std::vector<Extent> ElementsFor(bool whole_pattern, uint64_t size, const Share& share) {
  if (whole_pattern) return {{0, size}};
  std::vector<Extent> parts;
  for (MachineId i = 0; share.layout.Begin(i) < size; ++i) {
    if (share.placement[i] != share.host) continue;
    parts.push_back({share.layout.Begin(i), std::min(share.layout.End(i), size)});
  }
  return parts;
}

std::string EncodeTables(const Subplan& plan, const PatternSet& patterns) {
  std::string tables = EncodeAll(plan.patterns);
  for (const PatternId id : plan.patterns) {
    for (const Piece& piece : patterns.PiecesOf(id)) Put(tables, WirePiece::Of(piece));
  }
  for (const PlanNode& stage : plan.root.stages) {
    Put(tables, WireStage{static_cast<uint32_t>(stage.algorithm),
                          static_cast<uint32_t>(stage.pieces.size())});
  }
  return tables;
}

absl::Status MalformedQuery(std::string_view part) {
  return absl::InvalidArgumentError(Cat("the job has malformed ", part));
}

bool IsAlgorithm(uint32_t value) { return value > 0 && value <= Strategies().size(); }

Alphabet DecodeAlphabet(const cluster::QuerySetup& setup) {
  Alphabet::FoldTable fold;
  std::ranges::copy(setup.fold(), fold.begin());
  std::vector<ByteSet> sets(setup.sets().size() / kBytesPerSet);
  for (size_t bit = 0; bit < sets.size() * 256; ++bit) {
    sets[bit / 256][bit % 256] = (setup.sets()[bit / 8] >> bit % 8 & 1) != 0;
  }
  return {fold, std::move(sets)};
}

cluster::ToleranceSetup EncodeTolerance(const Tolerance& tolerance) {
  cluster::ToleranceSetup setup;
  setup.set_measure(static_cast<uint32_t>(tolerance.measure));
  setup.set_most(tolerance.most);
  setup.set_exact_prefix(tolerance.exact_prefix);
  setup.set_exact_suffix(tolerance.exact_suffix);
  setup.set_surround(static_cast<uint32_t>(tolerance.surround));
  setup.set_circular(tolerance.circular);
  return setup;
}

absl::StatusOr<Tolerance> DecodeTolerance(const cluster::ToleranceSetup& setup) {
  const Tolerance tolerance{.most = setup.most(),
                            .exact_prefix = setup.exact_prefix(),
                            .exact_suffix = setup.exact_suffix(),
                            .measure = static_cast<Measure>(setup.measure()),
                            .surround = static_cast<Surround>(setup.surround()),
                            .circular = setup.circular()};
  if (setup.measure() > static_cast<uint32_t>(Measure::kEdits) || tolerance.Slack() > kMaxEdits ||
      setup.surround() > static_cast<uint32_t>(Surround::kNothing)) {
    return MalformedQuery("tolerances");
  }
  return tolerance;
}

absl::StatusOr<std::vector<Piece>> DecodePieces(const cluster::SubquerySetup& setup,
                                                PayloadReader& reader) {
  std::vector<Piece> pieces;
  pieces.reserve(setup.pieces());
  for (uint64_t begin = 0; pieces.size() < setup.pieces(); begin = pieces.back().end()) {
    const Piece& piece = pieces.emplace_back(reader.Get<WirePiece>().At(begin));
    if (piece.size == 0 || (piece.open_end && !(piece.has_plus && piece.last)) ||
        (piece.is_mixed() && piece.size > kMaxMixedPieceSize)) {
      return MalformedQuery("pieces");
    }
  }
  if (SizeOf(pieces) != setup.size() || !pieces.back().last ||
      std::ranges::count_if(pieces, &Piece::last) != setup.patterns()) {
    return MalformedQuery("pieces");
  }
  return pieces;
}

absl::StatusOr<PlanNode> DecodeRoot(const cluster::SubquerySetup& setup, PayloadReader& reader) {
  PlanNode root{static_cast<Algorithm>(setup.algorithm()), {0, setup.pieces()}};
  uint64_t first = 0;
  for (const WireStage& stage : reader.GetMany<WireStage>(setup.stages())) {
    if (!IsAlgorithm(stage.algorithm) || stage.pieces == 0) return MalformedQuery("stages");
    root.stages.push_back({static_cast<Algorithm>(stage.algorithm), ExtentAt(first, stage.pieces)});
    first += stage.pieces;
  }
  if (!root.stages.empty() && first != setup.pieces()) return MalformedQuery("stages");
  return root;
}

// Whether `elements`, which start at `begin`, are of the kinds that their pieces declare.
bool FitsOutline(std::span<const Element> elements, uint64_t begin, const PatternOutline& outline) {
  auto piece = std::ranges::upper_bound(outline.pieces, begin, {}, &Piece::end);
  for (; !elements.empty(); ++piece) {
    const size_t size = std::min(elements.size(), piece->end() - begin);
    if (!FitsPiece(elements.first(size), *piece, outline.alphabet)) return false;
    elements = elements.subspan(size);
    begin += size;
  }
  return true;
}

// REQUIRES: `query` has its alphabet and its tolerance.
absl::Status DecodeSubquery(const cluster::SubquerySetup& setup, const Share& share,
                            PayloadReader& reader, Subquery& query) {
  Subplan& plan = query.plan;
  plan = {.whole_pattern = setup.whole_pattern(),
          .shortcuts = setup.shortcuts(),
          .patterns = reader.GetMany<PatternId>(setup.patterns())};
  if (setup.tree_bytes() == 0) {
    MPC_ASSIGN_OR_RETURN(query.outline.pieces, DecodePieces(setup, reader));
  }
  MPC_ASSIGN_OR_RETURN(plan.root, DecodeRoot(setup, reader));
  if (!CanRun(plan, query.outline)) return MalformedQuery("plans");

  // The trees are checked as they are compiled.
  query.trees = reader.GetBytes(setup.tree_bytes());
  reader.GetBytes(PaddingAfterTrees(setup.tree_bytes()));
  for (const Extent part : ElementsFor(plan.whole_pattern, setup.size(), share)) {
    const std::span elements = AsElements(reader.GetBytes(part.size() * sizeof(Element)));
    if (!FitsOutline(elements, part.begin, query.outline)) return MalformedQuery("elements");
    if (plan.whole_pattern) {
      query.whole_pattern = elements;
    } else {
      query.pattern_blocks[share.layout.Owner(part.begin)] = elements;
    }
  }
  return absl::OkStatus();
}

bool HasSoundSizes(const cluster::SubquerySetup& setup, const Layout& layout) {
  if (setup.tree_bytes() > 0) {
    return setup.tree_bytes() <= kMostStrands * kMaxTreeBytes && setup.patterns() > 0 &&
           setup.patterns() <= setup.tree_bytes() && setup.pieces() == 0 && setup.stages() == 0 &&
           setup.size() == 0;
  }
  const bool many = StrategyFor(static_cast<Algorithm>(setup.algorithm())).takes_many;
  const uint64_t most_elements =
      many ? kMostStrands * kMaxPatternSize : std::min(kMaxPatternSize, layout.text_size);
  return setup.patterns() > 0 && setup.patterns() <= setup.pieces() &&
         setup.stages() <= setup.pieces() && setup.pieces() <= kMostStrands * kMaxPieces &&
         setup.pieces() <= setup.size() && setup.size() <= most_elements &&
         (setup.whole_pattern() || !many);
}

}  // namespace

cluster::QuerySetup EncodeQuerySetup(const Plan& plan, const PatternSet& patterns,
                                     const std::array<uint64_t, 4>& seed) {
  cluster::QuerySetup setup;
  setup.mutable_seed()->Add(seed.begin(), seed.end());
  *setup.mutable_tolerance() = EncodeTolerance(patterns.tolerance);
  setup.set_fold(EncodeAll(patterns.alphabet.fold_table()));
  const std::vector<ByteSet>& sets = patterns.alphabet.sets();
  std::string& bits = *setup.mutable_sets();
  bits.resize(sets.size() * kBytesPerSet);
  for (size_t bit = 0; bit < sets.size() * 256; ++bit) {
    if (sets[bit / 256][bit % 256]) bits[bit / 8] |= 1 << bit % 8;
  }
  for (const Subplan& subplan : plan) {
    cluster::SubquerySetup& subquery = *setup.add_subqueries();
    subquery.set_algorithm(static_cast<uint32_t>(subplan.root.algorithm));
    subquery.set_whole_pattern(subplan.whole_pattern);
    subquery.set_shortcuts(subplan.shortcuts);
    subquery.set_patterns(subplan.patterns.size());
    subquery.set_pieces(subplan.root.pieces.size());
    subquery.set_stages(subplan.root.stages.size());
    subquery.set_size(patterns.CountElements(subplan.patterns));
    subquery.set_tree_bytes(TreeBytesOf(subplan, patterns));
  }
  return setup;
}

absl::Status WritePatternStream(const Plan& plan, const PatternSet& patterns, const Share& share,
                                absl::FunctionRef<absl::Status(std::string_view)> write) {
  for (const Subplan& subplan : plan) {
    MPC_RETURN_IF_ERROR(write(EncodeTables(subplan, patterns)));
    if (StrategyFor(subplan.root.algorithm).takes_trees) {
      for (const PatternId id : subplan.patterns) MPC_RETURN_IF_ERROR(write(patterns.TreeOf(id)));
      MPC_RETURN_IF_ERROR(
          write(std::string(PaddingAfterTrees(TreeBytesOf(subplan, patterns)), '\0')));
      continue;
    }
    // Only a pattern that is alone in its subplan is ever cut into blocks.
    for (const PatternId id : subplan.patterns) {
      const std::span<const Element> elements = patterns.ElementsOf(id);
      for (const Extent part : ElementsFor(subplan.whole_pattern, elements.size(), share)) {
        MPC_RETURN_IF_ERROR(write(AsBytes(elements.subspan(part.begin, part.size()))));
      }
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<uint64_t> PatternStreamSize(const cluster::QuerySetup& setup, const Share& share) {
  if (setup.seed_size() != 4) return MalformedQuery("plans");
  if (setup.fold().size() != 256 || setup.sets().size() % kBytesPerSet != 0 ||
      setup.sets().size() > kMaxSets * kBytesPerSet) {
    return MalformedQuery("alphabets");
  }
  uint64_t bytes = 0;
  for (const cluster::SubquerySetup& subquery : setup.subqueries()) {
    if (!IsAlgorithm(subquery.algorithm())) return MalformedQuery("plans");
    if (!HasSoundSizes(subquery, share.layout)) return MalformedQuery("pattern sizes");
    bytes +=
        TableBytes(subquery) + subquery.tree_bytes() + PaddingAfterTrees(subquery.tree_bytes());
    for (const Extent part : ElementsFor(subquery.whole_pattern(), subquery.size(), share)) {
      bytes += part.size() * sizeof(Element);
    }
  }
  return bytes;
}

uint64_t QueryBytesPerMachine(const cluster::QuerySetup& setup, const Layout& layout) {
  uint64_t bytes = setup.sets().size();
  for (const cluster::SubquerySetup& subquery : setup.subqueries()) {
    const uint64_t most = subquery.whole_pattern() ? subquery.size() : layout.block_size;
    bytes += TableBytes(subquery) + subquery.tree_bytes() +
             std::min(subquery.size(), most) * sizeof(Element);
  }
  return bytes;
}

uint64_t DecodedTableBytes(const cluster::QuerySetup& setup) {
  uint64_t bytes = 0;
  for (const cluster::SubquerySetup& subquery : setup.subqueries()) {
    bytes += setup.sets().size() + subquery.patterns() * sizeof(PatternId) +
             subquery.pieces() * sizeof(Piece) + subquery.stages() * sizeof(PlanNode);
  }
  return bytes;
}

absl::Status DecodeQuery(const cluster::QuerySetup& setup, std::string_view stream,
                         const Share& share, Query& query) {
  const Alphabet alphabet = DecodeAlphabet(setup);
  MPC_ASSIGN_OR_RETURN(const Tolerance tolerance, DecodeTolerance(setup.tolerance()));
  uint64_t pieces = 0;
  for (const cluster::SubquerySetup& each : setup.subqueries()) pieces += each.pieces();
  PayloadReader reader(stream);
  for (const cluster::SubquerySetup& each : setup.subqueries()) {
    Subquery& subquery = query.emplace_back();
    std::ranges::copy(setup.seed(), subquery.seed.begin());
    subquery.pieces_in_job = pieces;
    subquery.outline.alphabet = alphabet;
    subquery.outline.tolerance = tolerance;
    MPC_RETURN_IF_ERROR(DecodeSubquery(each, share, reader, subquery));
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
