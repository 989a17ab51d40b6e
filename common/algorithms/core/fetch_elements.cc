#include "common/algorithms/core/fetch_elements.h"

#include <algorithm>

namespace mpcmatch {

Task<std::vector<Element>> FetchElements(Machine& machine, const Subquery& query,
                                         std::span<const Piece> pieces, bool want) {
  const Layout& layout = machine.layout();
  const uint64_t begin = pieces.front().begin;
  const uint64_t end = pieces.back().end();
  for (MachineId owner = layout.Owner(begin); want && owner <= layout.Owner(end - 1); ++owner) {
    machine.Send(owner, "");
  }
  const Inbox askers = co_await machine.NextRound("ask for pieces");
  for (const Message& asker : askers) {
    MPC_VALIDATE(machine, begin < machine.end() && machine.begin() < end);
    const uint64_t first = std::max(begin, machine.begin());
    const uint64_t size = std::min(end, machine.end()) - first;
    machine.Send(asker.from,
                 EncodeAll(query.PatternBlock(machine).subspan(first - machine.begin(), size)));
  }
  const Inbox parts = co_await machine.NextRound("pieces");
  std::vector<Element> elements;
  if (!want) co_return elements;
  for (const Message& part : parts) {
    const std::vector<Element> more = PayloadReader(part.payload).GetAll<Element>();
    elements.insert(elements.end(), more.begin(), more.end());
  }
  MPC_VALIDATE(machine, elements.size() == end - begin);
  for (const Piece& piece : pieces) {
    const std::span own = std::span(elements).subspan(piece.begin - begin, piece.size);
    MPC_VALIDATE(machine, FitsPiece(own, piece, query.outline.alphabet));
  }
  co_return elements;
}

}  // namespace mpcmatch
