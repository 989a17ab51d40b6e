#include "common/algorithms/piece/anchor_shortcut.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "common/algorithms/piece/block_starts.h"
#include "common/algorithms/piece/candidates.h"
#include "common/kernels/scan/piece_matcher.h"
#include "common/kernels/scan/selectivity.h"
#include "common/mpc/all_gather.h"
#include "common/mpc/streams.h"

namespace mpcmatch {
namespace {

// Longer than the licences and headers that a text tends to repeat, and still nothing to send.
constexpr uint64_t kMaxAnchorSize = 4096;
// A spot check compares at most this much of each block of the piece.
constexpr uint64_t kSpotCheckSize = 4096;
// Candidates that are compared in full; each eight take a round.
constexpr uint64_t kMaxFullChecks = 256;
// Bytes that can be sent and compared in the time that the full algorithm spends on one.
constexpr uint64_t kChecksPerFingerprintByte = 4;
constexpr uint64_t kChecksPerFftByte = 64;

struct AnchorProposal {
  double bits = 0;
  uint64_t begin = 0;  // In the pattern.
  uint64_t size = 0;
};

struct SharedAnchor {
  uint64_t offset = 0;  // In the piece.
  std::vector<Element> elements;
  std::string following;  // The text after this block that a match from within it can reach.
};

// Two rounds. The best excerpt that any block of the piece has, as an extent of the pattern.
Task<Extent> ElectAnchor(Machine& machine, const Subquery& query, const Piece& piece) {
  std::vector<AnchorProposal> proposals;
  if (const Extent held = ExtentOf(piece) & ExtentOf(machine); !held.empty()) {
    const uint64_t size = std::min(kMaxAnchorSize, held.size());
    const RatedExcerpt best = MostSelectiveExcerpt(ElementsIn(machine, query, held), size,
                                                   query.outline.alphabet, query.histogram);
    proposals.push_back({best.bits, held.begin + best.begin, size});
  }
  const auto keep_best = [](std::vector<AnchorProposal>& all) {
    if (!all.empty()) all = {std::ranges::max(all, {}, &AnchorProposal::bits)};
  };
  proposals = co_await AllReduce(machine, std::move(proposals), keep_best, "anchor: propose",
                                 "anchor: elect");
  MPC_VALIDATE(machine, proposals.size() == 1);
  const AnchorProposal best = proposals[0];
  const Layout& layout = machine.layout();
  MPC_VALIDATE(machine, best.begin >= piece.begin && best.begin < piece.end());
  const uint64_t room = std::min(piece.end(), layout.End(layout.Owner(best.begin))) - best.begin;
  MPC_VALIDATE(machine, best.size > 0 && best.size <= std::min(room, kMaxAnchorSize));
  co_return ExtentAt(best.begin, best.size);
}

// One round.
Task<SharedAnchor> ShareAnchor(Machine& machine, const Subquery& query, const Piece& piece,
                               Extent chosen) {
  const Layout& layout = machine.layout();
  Outgoing out;
  if (const std::span elements = ElementsIn(machine, query, chosen); !elements.empty()) {
    for (MachineId to = 0; to < machine.count(); ++to) PutAll(out.To(to), elements);
  }
  if (machine.index() > 0) {
    machine.block().text.AppendTo(out.To(machine.index() - 1), 0, chosen.size() - 1);
  }
  out.SendFrom(machine);
  Inbox inbox = co_await machine.NextRound("anchor: share");

  Incoming in(std::move(inbox));
  SharedAnchor anchor{.offset = chosen.begin - piece.begin};
  anchor.elements = in.From(layout.Owner(chosen.begin)).GetMany<Element>(chosen.size());
  anchor.following = in.From(machine.index() + 1)
                         .GetBytes(std::min(chosen.size() - 1, layout.text_size - machine.end()));
  MPC_VALIDATE(machine, in.done() && FitsPiece(anchor.elements, piece, query.outline.alphabet));
  co_return anchor;
}

// The starts of the piece that put a match of the anchor in this block. Stops at `most` + 1.
std::vector<uint64_t> ScanForAnchor(Machine& machine, const Subquery& query, const Piece& piece,
                                    const SharedAnchor& anchor, uint64_t most) {
  std::vector<uint64_t> starts;
  const Extent places = (StartsOf(piece, machine.layout()) + anchor.offset) & ExtentOf(machine);
  if (places.empty()) return starts;
  const PieceMatcher matcher(query.outline.alphabet, anchor.elements, query.histogram,
                             machine.memory());
  const Extent reach = {places.begin, places.end + matcher.size() - 1};
  const auto scan = [&](std::string_view text, uint64_t position) {
    text = text.substr(0, reach.end - position);
    PieceScanner scanner(matcher, text);
    for (size_t from = 0; starts.size() <= most;) {
      const std::optional<Span> match = scanner.Find(from, text.size());
      if (!match) break;
      starts.push_back(position + match->start - anchor.offset);
      from = match->start + 1;
    }
  };
  const WholeText whole = machine.block().text.Whole();
  const std::string_view own = whole.bytes().substr(reach.begin - machine.begin(), reach.size());
  scan(own, reach.begin);
  const std::string_view last = own.substr(own.size() - std::min(own.size(), matcher.size() - 1));
  if (reach.end > machine.end()) scan(Cat(last, anchor.following), machine.end() - last.size());
  return starts;
}

// Five rounds. The starts at which the anchor matches, rising, or nothing if there are too many.
Task<std::optional<std::vector<uint64_t>>> FindCandidates(Machine& machine, const Subquery& query,
                                                          const Piece& piece) {
  const Layout& layout = machine.layout();
  const Extent chosen = co_await ElectAnchor(machine, query, piece);
  const SharedAnchor anchor = co_await ShareAnchor(machine, query, piece, chosen);

  // A start that no piece has stands for "too many". The bounds keep machine 0's load at O(S).
  const uint64_t too_many = layout.text_size;
  const uint64_t most = MostCandidates(layout, piece);
  const uint64_t most_each = std::clamp<uint64_t>(layout.block_size / machine.count(), 4, most);
  std::vector<uint64_t> starts = ScanForAnchor(machine, query, piece, anchor, most_each);
  if (starts.size() > most_each) starts.assign(1, too_many);
  const auto give_up_if_many = [=](std::vector<uint64_t>& all) {
    if (all.size() > most || std::ranges::count(all, too_many) > 0) all.assign(1, too_many);
  };
  starts = co_await AllReduce(machine, std::move(starts), give_up_if_many,
                              "anchor: report candidates", "anchor: announce candidates");
  if (starts.size() == 1 && starts[0] == too_many) co_return std::nullopt;
  const auto has_room = [&](uint64_t start) { return start < StartsOf(piece, layout).end; };
  MPC_VALIDATE(machine, starts.size() <= most && std::ranges::all_of(starts, has_room));
  MPC_VALIDATE(machine, std::ranges::is_sorted(starts));
  co_return starts;
}

uint64_t AffordableFullChecks(const Layout& layout, const Piece& piece) {
  const uint64_t per_byte = piece.is_literal() ? kChecksPerFingerprintByte : kChecksPerFftByte;
  return std::min(kMaxFullChecks, layout.text_size / piece.size * per_byte);
}

}  // namespace

Task<SpanCursorPtr> TryAnchorShortcut(Machine& machine, const Subquery& query, const Piece& piece) {
  const Layout& layout = machine.layout();
  if (!query.plan.shortcuts) co_return nullptr;
  std::optional<std::vector<uint64_t>> found = co_await FindCandidates(machine, query, piece);
  if (!found) co_return nullptr;

  // Where the anchor is repeated text, a spot check elsewhere rules out most of its matches.
  std::vector<uint64_t> candidates = *std::move(found);
  if (candidates.size() > 1) {
    const uint64_t depth =
        std::clamp<uint64_t>(layout.block_size / candidates.size(), 1, kSpotCheckSize);
    candidates = co_await CheckCandidates(machine, query, piece, std::move(candidates), depth);
  }
  if (candidates.size() > AffordableFullChecks(layout, piece)) co_return nullptr;
  candidates =
      co_await CheckCandidates(machine, query, piece, std::move(candidates), layout.block_size);
  if (candidates.empty()) co_return NoMatches();

  BlockStarts starts(machine, piece);
  for (const uint64_t start : candidates) {
    if (layout.Owner(start) == machine.index()) starts.found.Add(start - machine.begin());
  }
  SpanCursorPtr matches = co_await MatchesAt(machine, piece, std::move(starts));
  co_return matches;
}

}  // namespace mpcmatch
