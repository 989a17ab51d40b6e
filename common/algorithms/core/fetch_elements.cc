#include "common/algorithms/core/fetch_elements.h"

#include "common/algorithms/core/extents.h"

namespace mpcmatch {

Task<std::vector<Element>> FetchElements(Machine& machine, const Subquery& query,
                                         std::span<const Piece> pieces, bool want) {
  const Extent all = {pieces.front().begin, pieces.back().end()};
  if (want) {
    ForEachOwner(machine.layout(), all,
                 [&](MachineId owner, Extent /*part*/) { machine.Send(owner, ""); });
  }
  const Inbox askers = co_await machine.NextRound("ask for pieces");
  for (const Message& asker : askers) {
    const std::span held = ElementsIn(machine, query, all);
    MPC_VALIDATE(machine, !held.empty());
    machine.Send(asker.from, EncodeAll(held));
  }
  const Inbox parts = co_await machine.NextRound("pieces");
  std::vector<Element> elements;
  if (!want) co_return elements;
  for (const Message& part : parts) {
    const std::vector<Element> more = PayloadReader(part.payload).GetAll<Element>();
    elements.insert(elements.end(), more.begin(), more.end());
  }
  MPC_VALIDATE(machine, elements.size() == all.size());
  for (const Piece& piece : pieces) {
    const std::span own = std::span(elements).subspan(piece.begin - all.begin, piece.size);
    MPC_VALIDATE(machine, FitsPiece(own, piece, query.outline.alphabet));
  }
  co_return elements;
}

}  // namespace mpcmatch
