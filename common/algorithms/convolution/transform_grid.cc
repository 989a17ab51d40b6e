#include "common/algorithms/convolution/transform_grid.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace mpcmatch {
namespace {

// Teams cost each point a second journey. That pays once a message between two members of a single
// team would hold fewer points than this,
constexpr uint64_t kLeastPointsInMessage = 256;
// but never for so few machines.
constexpr uint64_t kSmallTeam = 16;

// Long rows make long runs, which are cheap to deal out. A row of this size still fits the cache,
constexpr uint64_t kWantedRowSize = 4096;
// and with this many for each member, none gets over a quarter more than an even share.
constexpr uint64_t kRowsPerMember = 4;

// The largest power of two whose `degree`-th power is at most `number`.
uint64_t PowerOfTwoRoot(uint64_t number, int degree) {
  return uint64_t{1} << (std::bit_width(number) - 1) / degree;
}

// A band has at least one row, so there are no more teams than the cube root of the size.
MachineId TeamsFor(uint64_t size, uint64_t machines) {
  if (machines <= TransformGrid::LargestSingleTeam(size)) return 1;
  return std::min(PowerOfTwoRoot(machines, 2), PowerOfTwoRoot(size, 3));
}

TransformTeam FirstTeamFor(uint64_t size, uint64_t machines) {
  const uint64_t most_rows = PowerOfTwoRoot(size, 2);
  const uint64_t members = std::min(machines, most_rows);
  const uint64_t least_rows = machines == 1 ? 1 : std::bit_ceil(kRowsPerMember * members);
  const uint64_t rows = std::min(most_rows, std::max(least_rows, size / kWantedRowSize));
  return {MatrixFourier::Of(rows, size / rows), 0, static_cast<MachineId>(members)};
}

}  // namespace

TransformGrid::TransformGrid(uint64_t size, uint64_t machines)
    : teams_(TeamsFor(size, machines)),
      first_team_(FirstTeamFor(size / teams_, machines / teams_)) {}

uint64_t TransformGrid::LargestSingleTeam(uint64_t size) {
  const uint64_t messages = size / kLeastPointsInMessage;
  return std::max(kSmallTeam, static_cast<uint64_t>(std::sqrt(messages)));
}

TransformGrid TransformGrid::At(MachineId first) const {
  TransformGrid moved = *this;
  moved.first_team_ = {first_team_.fourier(), first, first_team_.members()};
  return moved;
}

TransformTeam TransformGrid::Team(MachineId index) const {
  return {first_team_.fourier(), first_team_.first() + index * first_team_.members(),
          first_team_.members()};
}

MachineId TransformGrid::PeerIn(MachineId index, MachineId self) const {
  return Team(index).first() + (self - first_team_.first()) % first_team_.members();
}

Extent TransformGrid::InShare(MachineId member, Extent points) const {
  const TransformTeam team = TeamOf(member);
  const Extent band = ExtentAt(TeamIndexOf(member) * band_size(), band_size());
  const auto own_points_before = [&](uint64_t index) {
    const uint64_t in_band = std::clamp(index % stripe_size(), band.begin, band.end) - band.begin;
    return team.PointsBefore(member, index / stripe_size() * band_size() + in_band);
  };
  return {own_points_before(points.begin), own_points_before(points.end)};
}

TransformGrid::Run TransformGrid::RunFrom(uint64_t index) const {
  const TransformTeam team = Team(index / band_size() % teams_);
  const uint64_t column = index % team.fourier().columns();
  const MachineId member = team.ColumnOwner(column);
  return {{index, index - column + team.ColumnsOf(member).end}, member};
}

void TransformGrid::SendBands(MachineId self, std::span<Complex> share, Outgoing& out) const {
  MatrixFourier::Of(teams_, 1).TransformColumns(Direction::kForward, share);
  SendToPeers(self, share, out);
}

void TransformGrid::TakeStripe(MachineId self, Incoming& in, std::span<Complex> share) const {
  TakeFromPeers(self, in, share);
  ApplyTwiddles(Direction::kForward, self, share);
}

void TransformGrid::SendStripe(MachineId self, std::span<Complex> share, Outgoing& out) const {
  ApplyTwiddles(Direction::kBackward, self, share);
  SendToPeers(self, share, out);
}

void TransformGrid::TakeBands(MachineId self, Incoming& in, std::span<Complex> share) const {
  TakeFromPeers(self, in, share);
  MatrixFourier::Of(teams_, 1).TransformColumns(Direction::kBackward, share);
}

void TransformGrid::SendToPeers(MachineId self, std::span<const Complex> share,
                                Outgoing& out) const {
  const size_t part_size = share.size() / teams_;
  for (MachineId i = 0; i < teams_; ++i) {
    const std::span part = share.subspan(i * part_size, part_size);
    PutAll(out.To(PeerIn(i, self), part.size_bytes()), part);
  }
}

void TransformGrid::TakeFromPeers(MachineId self, Incoming& in, std::span<Complex> share) const {
  const size_t part_size = share.size() / teams_;
  for (MachineId i = 0; i < teams_; ++i) {
    in.From(PeerIn(i, self)).GetInto(share.subspan(i * part_size, part_size));
  }
}

// Point k of stripe s is multiplied by RootOfUnity(s * k, size()), or backward by its conjugate.
void TransformGrid::ApplyTwiddles(Direction direction, MachineId self,
                                  std::span<Complex> share) const {
  const uint64_t stripe = TeamIndexOf(self);
  if (stripe == 0) return;
  const uint64_t side = PowerOfTwoRoot(size(), 2);
  const MatrixFourier& roots = MatrixFourier::Of(side, size() / side);
  const Extent columns = TeamOf(self).ColumnsOf(self);
  Points first_row(columns.size());
  for (size_t i = 0; i < first_row.size(); ++i) {
    first_row[i] = roots.Root(stripe * (columns.begin + i));
  }
  const auto multiply = direction == Direction::kForward ? MultiplyPoints : MultiplyByConjugates;
  const MatrixFourier& matrix = first_team_.fourier();
  Points twiddles(columns.size());
  for (uint64_t row = 0; row < matrix.rows(); ++row) {
    ScalePoints(first_row, roots.Root(stripe * row * matrix.columns()), twiddles.data());
    const std::span points = share.subspan(row * columns.size(), columns.size());
    multiply(points, twiddles.data(), points.data());
  }
}

}  // namespace mpcmatch
