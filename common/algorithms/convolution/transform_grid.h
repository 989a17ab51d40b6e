// Lays a vector over machines so that none has to talk to many others.
//
// A long transform is many short ones (Cooley and Tukey). With the vector cut into p *stripes*, a
// transform of p points across the stripes, at each offset, leaves p vectors that can be
// transformed apart. So g machines form p teams of about sqrt(g), and each team takes one stripe.
// A machine talks to its *peers*, who have the same place in the other teams, and then to its own
// team. That makes 2 sqrt(g) messages for each machine, where one team of all would make g.
//
// For the first step, each stripe is cut into p *bands*, and team i holds band i of every stripe.
// With two teams:
//
//   the vector        | stripe 0        | stripe 1        |
//   at first, at team | 0      | 1      | 0      | 1      |
//   then, at team     | 0               | 1               |
#pragma once

#include <cstdint>
#include <span>

#include "common/algorithms/convolution/transform_team.h"

namespace mpcmatch {

// Some consecutive machines, its *members*, in teams of one size. A member's *share* is the points
// that it has at first, in rising order: in each band of its team, those of its own columns.
//
// A transform is SendBands, a round, TakeStripe, and the steps of the member's team. A convolution
// ends with SendStripe, a round, and TakeBands. With one team, all four change nothing.
class TransformGrid {
 public:
  // The points [begin, end) of a vector, which all lie on `member`.
  struct Run : Extent {
    MachineId member;
  };

  // The members are the `machines` from 0 on, less those that would not fill a place in every team
  // or would get no row. REQUIRES: `size` is a power of two.
  TransformGrid(uint64_t size, uint64_t machines);

  // The most machines that transform `size` points as one team.
  static uint64_t LargestSingleTeam(uint64_t size);

  // A grid of the same shape whose members begin at `first`.
  TransformGrid At(MachineId first) const;

  friend bool operator==(const TransformGrid&, const TransformGrid&) = default;

  uint64_t size() const { return teams_ * stripe_size(); }
  MachineId teams() const { return teams_; }
  MachineId members() const { return teams_ * first_team_.members(); }
  bool Has(MachineId machine) const { return machine - first_team_.first() < members(); }

  TransformTeam Team(MachineId index) const;
  // These require a member.
  MachineId TeamIndexOf(MachineId member) const {
    return (member - first_team_.first()) / first_team_.members();
  }
  TransformTeam TeamOf(MachineId member) const { return Team(TeamIndexOf(member)); }
  uint64_t ShareSize(MachineId member) const { return TeamOf(member).ShareSize(member); }
  // Where in its share a member has those of the `points` that are its own.
  Extent InShare(MachineId member, Extent points) const;

  // The longest run that begins at point `index`.
  Run RunFrom(uint64_t index) const;

  // Calls `visit(member, run)` in order for the runs of `points` that each lie on one member.
  template <typename Visit>
  void ForEachRun(Extent points, Visit visit) const {
    while (!points.empty()) {
      const Run run = RunFrom(points.begin);
      visit(run.member, run & points);
      points.begin = run.end;
    }
  }

  // Calls `visit(band)` in order for the bands of the member's team. It has no point outside them.
  template <typename Visit>
  void ForEachBand(MachineId member, Visit visit) const {
    for (uint64_t begin = TeamIndexOf(member) * band_size(); begin < size();
         begin += stripe_size()) {
      visit(ExtentAt(begin, band_size()));
    }
  }

  // Calls `visit(run)` in order for the runs that make up the member's share.
  template <typename Visit>
  void ForEachRunOf(MachineId member, Visit visit) const {
    const Extent columns = TeamOf(member).ColumnsOf(member);
    ForEachBand(member, [&](Extent band) {
      for (; !band.empty(); band.begin += first_team_.fourier().columns()) {
        visit(columns + band.begin);
      }
    });
  }

  // The steps of member `self`. Those that send spoil its `share`, and those that take fill it:
  // TakeStripe with its share of the team's stripe, and TakeBands with that of the vector.
  void SendBands(MachineId self, std::span<Complex> share, Outgoing& out) const;
  void TakeStripe(MachineId self, Incoming& in, std::span<Complex> share) const;
  void SendStripe(MachineId self, std::span<Complex> share, Outgoing& out) const;
  void TakeBands(MachineId self, Incoming& in, std::span<Complex> share) const;

 private:
  uint64_t stripe_size() const { return first_team_.fourier().size(); }
  uint64_t band_size() const { return stripe_size() / teams_; }
  // The member of team `index` that has the same columns as `self`.
  MachineId PeerIn(MachineId index, MachineId self) const;

  // Peer i gets the i-th part of `share`, or fills it.
  void SendToPeers(MachineId self, std::span<const Complex> share, Outgoing& out) const;
  void TakeFromPeers(MachineId self, Incoming& in, std::span<Complex> share) const;
  void ApplyTwiddles(Direction direction, MachineId self, std::span<Complex> share) const;

  MachineId teams_;
  TransformTeam first_team_;
};

}  // namespace mpcmatch
