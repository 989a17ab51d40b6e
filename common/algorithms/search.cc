#include "common/algorithms/search.h"

#include "common/algorithms/piece/cover.h"
#include "common/algorithms/piece/fft.h"
#include "common/algorithms/piece/fingerprint.h"
#include "common/algorithms/runs/runs.h"
#include "common/algorithms/star/star_dp.h"
#include "common/algorithms/star/star_graph.h"
#include "common/algorithms/star/star_relay.h"

namespace mpcmatch {

Task<SpanCursorPtr> Search(Machine& machine, const Subquery& query) {
  const Piece& piece = query.outline.pieces.front();
  switch (query.plan.algorithm) {
    case Algorithm::kFingerprint:
      return Fingerprint(machine, query, piece);
    case Algorithm::kFft:
      return Fft(machine, query, piece);
    case Algorithm::kRuns:
      return Runs(machine, query, piece);
    case Algorithm::kStarDp:
      return StarDp(machine, query);
    case Algorithm::kStarGraph:
      return StarGraph(machine, query);
    case Algorithm::kStarRelay:
      return StarRelay(machine, query);
    default:
      return Cover(machine, query, piece, query.ElementsOf(piece));
  }
}

}  // namespace mpcmatch
