#include "common/algorithms/convolution/transform.h"

#include <utility>

#include "common/algorithms/convolution/grid_holders.h"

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

bool SendToTeams(Machine& machine, const TransformGrid& grid, Inbox inbox) {
  Incoming in(std::move(inbox));
  const MachineId self = machine.index();
  if (!grid.Has(self)) return in.done();
  Points share(grid.ShareSize(self));
  const Layout layout = NaturalLayout(machine, grid.size());
  ForEachHolder(grid, self, layout, {0, grid.size()}, [&](MachineId from, Extent place) {
    in.From(from).GetInto(std::span(share).subspan(place.begin, place.size()));
  });
  Outgoing out;
  grid.SendBands(self, share, out);
  out.SendFrom(machine);
  return in.done();
}

bool SendToRows(Machine& machine, const TransformGrid& grid, Inbox inbox) {
  Incoming in(std::move(inbox));
  const MachineId self = machine.index();
  if (!grid.Has(self)) return in.done();
  Points share(grid.ShareSize(self));
  grid.TakeStripe(self, in, share);
  Outgoing out;
  grid.TeamOf(self).SendColumns(self, share, out);
  out.SendFrom(machine);
  return in.done();
}

// Team t has the frequencies t + teams * k, where k is a frequency of its stripe.
bool SendInNaturalOrder(Machine& machine, const TransformGrid& grid, Inbox inbox) {
  Incoming in(std::move(inbox));
  const MachineId self = machine.index();
  if (!grid.Has(self)) return in.done();
  const TransformTeam team = grid.TeamOf(self);
  const Points spectrum = team.TakeSpectrum(self, in);
  const Layout layout = NaturalLayout(machine, grid.size());
  const Extent rows = team.RowsOf(self);
  const uint64_t columns = team.fourier().columns();
  Outgoing out;
  for (uint64_t column = 0; column < columns; ++column) {
    for (uint64_t i = 0; i < rows.size(); ++i) {
      const uint64_t in_stripe = rows.begin + i + team.fourier().rows() * column;
      const uint64_t frequency = grid.TeamIndexOf(self) + grid.teams() * in_stripe;
      Put(out.To(layout.Owner(frequency)), spectrum[i * columns + column]);
    }
  }
  out.SendFrom(machine);
  return in.done();
}

MachineId FrequencyOwner(const TransformGrid& grid, uint64_t frequency) {
  const TransformTeam team = grid.Team(frequency % grid.teams());
  return team.RowOwner(frequency / grid.teams() % team.fourier().rows());
}

}  // namespace

Task<std::vector<Complex>> Transform(Machine& machine, uint64_t size, std::vector<Complex> share) {
  const MachineId self = machine.index();
  const TransformGrid grid(size, machine.count());
  const Layout layout = NaturalLayout(machine, size);
  const Extent own = {layout.Begin(self), layout.End(self)};
  MPC_VALIDATE(machine, share.size() == own.size());
  const uint64_t held =
      grid.Has(self) ? grid.ShareSize(self) + grid.TeamOf(self).SpectrumSize(self) : 0;
  MPC_RESERVE(machine, memory, (held + own.size()) * sizeof(Complex));

  SendToColumns(machine, grid, own, share);
  Inbox inbox = co_await machine.NextRound("transform: to columns");
  MPC_VALIDATE(machine, SendToTeams(machine, grid, std::move(inbox)));
  inbox = co_await machine.NextRound("transform: to teams");
  MPC_VALIDATE(machine, SendToRows(machine, grid, std::move(inbox)));
  inbox = co_await machine.NextRound("transform: to rows");
  MPC_VALIDATE(machine, SendInNaturalOrder(machine, grid, std::move(inbox)));
  inbox = co_await machine.NextRound("transform: results");

  Incoming in(std::move(inbox));
  for (uint64_t i = 0; i < own.size(); ++i) {
    share[i] = in.From(FrequencyOwner(grid, own.begin + i)).Get<Complex>();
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
