#include "common/algorithms/piece/candidates.h"

#include <algorithm>
#include <utility>

#include "common/algorithms/core/extents.h"
#include "common/kernels/compare.h"
#include "common/mpc/all_gather.h"
#include "common/mpc/streams.h"

namespace mpcmatch {
namespace {

// Every machine keeps the list, so it stays small.
constexpr uint64_t kMaxCheckedCandidates = 4096;
using CandidateIndex = uint16_t;

constexpr uint64_t kComparedBlocksPerRound = 8;

uint64_t BlocksOfPiece(const Layout& layout, const Piece& piece) {
  return layout.Owner(piece.end() - 1) - layout.Owner(piece.begin) + 1;
}

// One round's comparisons: for some candidates, the same `slice` of the piece's part in each block.
struct ComparisonWave {
  // The extent of the pattern that `owner` compares.
  Extent ElementsAt(MachineId owner) const {
    const Extent part = ExtentOf(piece) & Extent{layout.Begin(owner), layout.End(owner)};
    return part & (slice + part.begin);
  }
  Extent TextUnder(Extent elements, uint64_t start) const { return elements - piece.begin + start; }

  uint64_t MostBytesSent(const Machine& machine) const {
    uint64_t bytes = 0;
    for (const uint64_t start : starts) {
      // A block lies under at most two blocks of the piece.
      bytes += std::min((ExtentAt(start, piece.size) & ExtentOf(machine)).size(), 2 * slice.size());
    }
    return bytes;
  }

  void Send(Machine& machine) const {
    Outgoing out;
    for (const uint64_t start : starts) {
      const Extent held = (ExtentAt(start, piece.size) & ExtentOf(machine)) - start;
      ForEachOwner(layout, held + piece.begin, [&](MachineId to, Extent /*part*/) {
        AppendTextIn(machine, TextUnder(ElementsAt(to), start), out.To(to));
      });
    }
    out.SendFrom(machine);
  }

  // Sets `refuted[i]` if start i does not match here.
  void Compare(const Machine& machine, const Subquery& query, Incoming& in,
               std::span<uint8_t> refuted) const {
    const Extent own = ElementsAt(machine.index());
    for (size_t i = 0; i < starts.size(); ++i) {
      std::span rest = ElementsIn(machine, query, own);
      ForEachOwner(layout, TextUnder(own, starts[i]), [&](MachineId from, Extent part) {
        const std::string_view text = in.From(from).GetBytes(part.size());
        if (!AcceptsAll(query.outline.alphabet, rest.first(text.size()), text)) refuted[i] = 1;
        rest = rest.subspan(text.size());
      });
    }
  }

  const Layout& layout;
  const Piece& piece;
  std::span<const uint64_t> starts;
  Extent slice;
};

// Two rounds. The `candidates` that no machine has `refuted`.
Task<std::vector<uint64_t>> DropRefuted(Machine& machine, std::vector<uint64_t> candidates,
                                        std::span<const uint8_t> refuted) {
  std::vector<CandidateIndex> dropped;
  for (size_t i = 0; i < refuted.size(); ++i) {
    if (refuted[i] != 0) dropped.push_back(i);
  }
  dropped = co_await AllUnion(machine, std::move(dropped), candidates.size(),
                              "anchor: report mismatches", "anchor: announce mismatches");
  std::vector<uint64_t> kept;
  for (size_t i = 0; i < candidates.size(); ++i) {
    if (!std::ranges::binary_search(dropped, i)) kept.push_back(candidates[i]);
  }
  co_return kept;
}

}  // namespace

uint64_t MostCandidates(const Layout& layout, const Piece& piece) {
  // Each block of the piece may refute them all to machine 0.
  return std::clamp<uint64_t>(4 * layout.block_size / BlocksOfPiece(layout, piece), 8,
                              kMaxCheckedCandidates);
}

Task<std::vector<uint64_t>> CheckCandidates(Machine& machine, const Subquery& query,
                                            const Piece& piece, std::vector<uint64_t> candidates,
                                            uint64_t depth) {
  if (candidates.empty()) co_return candidates;
  const Layout& layout = machine.layout();
  // What an owner of the piece takes in one round, while the next round's may be arriving.
  const uint64_t memory =
      std::min(query.wave_memory / BlocksOfPiece(layout, piece), query.machine_memory) / 2;
  const uint64_t intake =
      std::clamp<uint64_t>(memory, 1, kComparedBlocksPerRound * layout.block_size);
  const uint64_t slice_size = std::min(depth, intake);
  const uint64_t at_once = intake / slice_size;

  std::vector<uint8_t> refuted(candidates.size());
  for (uint64_t first = 0; first < candidates.size(); first += at_once) {
    const uint64_t count = std::min(at_once, candidates.size() - first);
    for (uint64_t done = 0; done < depth; done += slice_size) {
      const ComparisonWave wave = {layout, piece, std::span(candidates).subspan(first, count),
                                   Extent{done, std::min(done + slice_size, depth)}};
      {
        MPC_RESERVE(machine, sent, wave.MostBytesSent(machine));
        wave.Send(machine);
      }
      Inbox inbox = co_await machine.NextRound("anchor: compare");
      Incoming in(std::move(inbox));
      wave.Compare(machine, query, in, std::span(refuted).subspan(first, count));
      MPC_VALIDATE(machine, in.done());
    }
  }
  candidates = co_await DropRefuted(machine, std::move(candidates), refuted);
  co_return candidates;
}

}  // namespace mpcmatch
