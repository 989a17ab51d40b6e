#include "common/wire/query_codec.h"

#include <algorithm>

#include "common/algorithms/planner.h"

namespace mpcmatch {
namespace {

constexpr size_t kBytesPerSet = 32;

struct WirePiece {
  uint32_t size;
  uint8_t has_any;
  uint8_t has_set;
  uint8_t has_plus;
  uint8_t open_end;
};

struct ElementRange {
  uint64_t begin;
  uint64_t size;
};

std::vector<ElementRange> RangesFor(bool whole_pattern, uint64_t size, const Share& share) {
  if (whole_pattern) return {{0, size}};
  std::vector<ElementRange> ranges;
  for (MachineId i = 0; share.layout.Begin(i) < size; ++i) {
    if (share.placement[i] != share.host) continue;
    const uint64_t begin = share.layout.Begin(i);
    ranges.push_back({begin, std::min(share.layout.End(i), size) - begin});
  }
  return ranges;
}

absl::Status MalformedQuery(std::string_view part) {
  return absl::InvalidArgumentError(Cat("the job has malformed ", part));
}

Alphabet DecodeAlphabet(const cluster::QuerySetup& setup) {
  Alphabet::FoldTable fold;
  std::ranges::copy(setup.fold(), fold.begin());
  std::vector<ByteSet> sets(setup.sets().size() / kBytesPerSet);
  for (size_t bit = 0; bit < sets.size() * 256; ++bit) {
    sets[bit / 256][bit % 256] = (setup.sets()[bit / 8] >> bit % 8 & 1) != 0;
  }
  return {fold, std::move(sets)};
}

absl::StatusOr<std::vector<Piece>> DecodePieces(const cluster::QuerySetup& setup,
                                                PayloadReader& reader) {
  std::vector<Piece> pieces;
  uint64_t begin = 0;
  for (const WirePiece& wire : reader.GetMany<WirePiece>(setup.pieces())) {
    const Piece& piece =
        pieces.emplace_back(Piece{begin, wire.size, wire.has_any != 0, wire.has_set != 0,
                                  wire.has_plus != 0, wire.open_end != 0});
    begin = piece.end();
    const bool may_be_open = piece.has_plus && pieces.size() == setup.pieces();
    if (piece.size == 0 || (piece.open_end && !may_be_open) ||
        (piece.is_mixed() && piece.size > kMaxMixedPieceSize)) {
      return MalformedQuery("pieces");
    }
  }
  if (begin != setup.size()) return MalformedQuery("pieces");
  return pieces;
}

// Whether `elements`, which start at `begin`, are of the kinds that their pieces declare.
bool FitsOutline(std::span<const Element> elements, uint64_t begin, const PatternOutline& outline) {
  auto piece = std::ranges::upper_bound(outline.pieces, begin, {}, &Piece::end);
  for (; !elements.empty(); ++piece) {
    const size_t size = std::min(elements.size(), piece->end() - begin);
    const size_t symbols = piece->has_set ? outline.alphabet.symbol_count() : kFirstSetSymbol;
    bool sound = true;
    for (const Element element : elements.first(size)) {
      sound &= element.symbol() < symbols && (piece->has_any || !element.is_any()) &&
               (!element.plus() || (piece->has_plus && element.is_literal()));
    }
    if (!sound) return false;
    elements = elements.subspan(size);
    begin += size;
  }
  return true;
}

}  // namespace

cluster::QuerySetup EncodeQuerySetup(const Plan& plan, const PatternOutline& outline,
                                     const std::array<uint64_t, 4>& seed) {
  cluster::QuerySetup setup;
  setup.set_algorithm(static_cast<uint32_t>(plan.algorithm));
  setup.set_whole_pattern(plan.whole_pattern);
  setup.set_shortcuts(plan.shortcuts);
  setup.mutable_seed()->Add(seed.begin(), seed.end());
  setup.set_fold(EncodeAll(outline.alphabet.fold_table()));
  const std::vector<ByteSet>& sets = outline.alphabet.sets();
  std::string& bits = *setup.mutable_sets();
  bits.resize(sets.size() * kBytesPerSet);
  for (size_t bit = 0; bit < sets.size() * 256; ++bit) {
    if (sets[bit / 256][bit % 256]) bits[bit / 8] |= 1 << bit % 8;
  }
  setup.set_pieces(outline.pieces.size());
  setup.set_size(outline.size());
  return setup;
}

std::string EncodePieces(const PatternOutline& outline) {
  std::string table;
  for (const Piece& piece : outline.pieces) {
    Put(table, WirePiece{static_cast<uint32_t>(piece.size), piece.has_any, piece.has_set,
                         piece.has_plus, piece.open_end});
  }
  return table;
}

std::vector<std::string_view> ElementsFor(const Plan& plan, const Pattern& pattern,
                                          const Share& share) {
  std::vector<std::string_view> parts;
  for (const ElementRange& range : RangesFor(plan.whole_pattern, pattern.outline.size(), share)) {
    parts.emplace_back(reinterpret_cast<const char*>(&pattern.elements[range.begin]),
                       range.size * sizeof(Element));
  }
  return parts;
}

absl::StatusOr<uint64_t> PatternStreamSize(const cluster::QuerySetup& setup, const Share& share) {
  if (setup.algorithm() == 0 || setup.algorithm() >= kAlgorithmNames.size() ||
      setup.seed_size() != 4) {
    return MalformedQuery("plans");
  }
  if (setup.fold().size() != 256 || setup.sets().size() % kBytesPerSet != 0 ||
      setup.sets().size() > kMaxSets * kBytesPerSet) {
    return MalformedQuery("alphabets");
  }
  if (setup.pieces() == 0 || setup.pieces() > kMaxStars + 1 || setup.size() < setup.pieces() ||
      setup.size() > std::min(kMaxPatternSize, share.layout.text_size)) {
    return MalformedQuery("pattern sizes");
  }
  uint64_t bytes = setup.pieces() * sizeof(WirePiece);
  for (const ElementRange& range : RangesFor(setup.whole_pattern(), setup.size(), share)) {
    bytes += range.size * sizeof(Element);
  }
  return bytes;
}

absl::Status DecodeQuery(const cluster::QuerySetup& setup, std::string_view stream,
                         const Share& share, Subquery& query) {
  query.plan = {.algorithm = static_cast<Algorithm>(setup.algorithm()),
                .whole_pattern = setup.whole_pattern(),
                .shortcuts = setup.shortcuts()};
  std::ranges::copy(setup.seed(), query.seed.begin());
  query.outline.alphabet = DecodeAlphabet(setup);
  PayloadReader reader(stream);
  MPC_ASSIGN_OR_RETURN(query.outline.pieces, DecodePieces(setup, reader));
  if (!CanRun(query.plan, query.outline)) return MalformedQuery("plans");

  for (const ElementRange& range : RangesFor(setup.whole_pattern(), setup.size(), share)) {
    const std::string_view bytes = reader.GetBytes(range.size * sizeof(Element));
    const std::span elements(reinterpret_cast<const Element*>(bytes.data()), range.size);
    if (!FitsOutline(elements, range.begin, query.outline)) return MalformedQuery("elements");
    if (setup.whole_pattern()) {
      query.whole_pattern = elements;
    } else {
      query.pattern_blocks[share.layout.Owner(range.begin)] = elements;
    }
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
