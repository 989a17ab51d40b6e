// Transform and InverseTransform of convolution.h.

#include <utility>

#include "common/algorithms/convolution/convolution.h"
#include "common/algorithms/convolution/transform_grid.h"

namespace mpcmatch {
namespace {

// How the caller's vector lies on the machines.
Layout NaturalLayout(const Machine& machine, uint64_t size) {
  return {size, (size + machine.count() - 1) / machine.count()};
}

void SendToColumns(Machine& machine, const TransformGrid& grid, Extent own,
                   std::span<const Complex> points) {
  Outgoing out;
  grid.ForEachRun(own, [&](MachineId member, Extent run) {
    PutAll(out.To(member), points.subspan(run.begin - own.begin, run.size()));
  });
  out.SendFrom(machine);
}

bool SendToRows(Machine& machine, const TransformGrid& grid, Inbox inbox) {
  Incoming in(std::move(inbox));
  if (!grid.Has(machine.index())) return in.done();
  Points share(grid.ShareSize(machine.index()));
  const Layout layout = NaturalLayout(machine, grid.size());
  ForEachOwner(layout, {0, grid.size()}, [&](MachineId from, Extent part) {
    const Extent place = grid.InShare(machine.index(), part);
    in.From(from).GetInto(std::span(share).subspan(place.begin, place.size()));
  });
  Outgoing out;
  grid.SendColumns(machine.index(), share, out);
  out.SendFrom(machine);
  return in.done();
}

bool SendInNaturalOrder(Machine& machine, const TransformGrid& grid, Inbox inbox) {
  Incoming in(std::move(inbox));
  if (!grid.Has(machine.index())) return in.done();
  const Points spectrum = grid.TakeSpectrum(machine.index(), in);
  const Layout layout = NaturalLayout(machine, grid.size());
  const Extent rows = grid.RowsOf(machine.index());
  const uint64_t columns = grid.fourier().columns();
  Outgoing out;
  for (uint64_t column = 0; column < columns; ++column) {
    for (uint64_t i = 0; i < rows.size(); ++i) {
      const uint64_t frequency = rows.begin + i + grid.fourier().rows() * column;
      Put(out.To(layout.Owner(frequency)), spectrum[i * columns + column]);
    }
  }
  out.SendFrom(machine);
  return in.done();
}

}  // namespace

Task<std::vector<Complex>> Transform(Machine& machine, uint64_t size, std::vector<Complex> share) {
  const TransformGrid grid(size, 0, machine.count());
  const Layout layout = NaturalLayout(machine, size);
  const Extent own = {layout.Begin(machine.index()), layout.End(machine.index())};
  MPC_VALIDATE(machine, share.size() == own.size());
  const uint64_t held = grid.ShareSize(machine.index()) + grid.SpectrumSize(machine.index());
  MPC_RESERVE(machine, memory, (held + own.size()) * sizeof(Complex));

  SendToColumns(machine, grid, own, share);
  Inbox inbox = co_await machine.NextRound("transform: to columns");
  MPC_VALIDATE(machine, SendToRows(machine, grid, std::move(inbox)));
  inbox = co_await machine.NextRound("transform: to rows");
  MPC_VALIDATE(machine, SendInNaturalOrder(machine, grid, std::move(inbox)));
  inbox = co_await machine.NextRound("transform: results");

  Incoming in(std::move(inbox));
  for (uint64_t i = 0; i < own.size(); ++i) {
    share[i] = in.From(grid.RowOwner((own.begin + i) % grid.fourier().rows())).Get<Complex>();
  }
  MPC_VALIDATE(machine, in.done());
  co_return share;
}

Task<std::vector<Complex>> InverseTransform(Machine& machine, uint64_t size,
                                            std::vector<Complex> share) {
  for (Complex& point : share) point = std::conj(point);
  share = co_await Transform(machine, size, std::move(share));
  for (Complex& point : share) point = std::conj(point) / static_cast<double>(size);
  co_return share;
}

}  // namespace mpcmatch
