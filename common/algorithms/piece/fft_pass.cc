#include "common/algorithms/piece/fft_pass.h"

#include <algorithm>
#include <utility>

#include "common/algorithms/convolution/grid_holders.h"

namespace mpcmatch {

FftPass::FftPass(const Context& context, const Segment& segment, size_t channel, bool first)
    : context_(context),
      machine_(context.machine),
      self_(machine_.index()),
      query_(context.query),
      piece_(context.piece),
      schedule_(context.schedule),
      grid_index_(self_ / schedule_.first_grid.members()),
      grid_(schedule_.Grid(grid_index_)),
      segment_(segment),
      channel_(channel),
      first_(first) {}

Task<> FftPass::RunWave(std::span<const uint64_t> windows) {
  if (first_wave_) grids_ = std::min<uint64_t>(schedule_.grids, windows.size());
  {
    uint64_t inputs =
        first_wave_ ? grids_ * ElementsIn(machine_, query_, segment_.elements).size_bytes() : 0;
    for (const uint64_t window : windows) inputs += (TextOf(window) & ExtentOf(machine_)).size();
    MPC_RESERVE(machine_, memory, inputs);
    SendInputs(windows);
  }
  Inbox inbox = co_await machine_.NextRound("fft: text and pattern");
  Task<> correlation = Correlate(OwnWindows(windows), std::move(inbox));
  co_await correlation;
  inbox = co_await machine_.NextRound("fft: verdicts");
  MPC_VALIDATE(machine_, TakeVerdicts(windows, std::move(inbox)));
  co_await context_.tally.EndWave(machine_);
  first_wave_ = false;
}

template <typename Visit>
void FftPass::ForEachWindow(std::span<const uint64_t> windows, Visit visit) const {
  for (size_t i = 0; i < windows.size(); ++i) {
    visit(windows[i], schedule_.Grid(i * grids_ / windows.size()));
  }
}

std::span<const uint64_t> FftPass::OwnWindows(std::span<const uint64_t> windows) const {
  if (grid_index_ >= grids_) return {};
  const auto first_of = [&](uint64_t grid) {
    return windows.begin() + (grid * windows.size() + grids_ - 1) / grids_;
  };
  return {first_of(grid_index_), first_of(grid_index_ + 1)};
}

Extent FftPass::TextOf(uint64_t window) const {
  return ExtentAt(schedule_.StartsOfWindow(window).begin + segment_.elements.begin - piece_.begin,
                  grid_.size());
}

// Bytes and elements travel as they are; the members turn them into points.
void FftPass::SendInputs(std::span<const uint64_t> windows) {
  Outgoing out;
  if (first_wave_) SendSegment(out);
  ForEachWindow(windows, [&](uint64_t window, const TransformGrid& grid) {
    const Extent text = TextOf(window);
    const Extent held = (text & ExtentOf(machine_)) - text.begin;
    std::string buffer;
    const std::string_view bytes = TextIn(machine_, text, buffer);
    grid.ForEachRun(held, [&](MachineId member, Extent run) {
      out.To(member) += bytes.substr(run.begin - held.begin, run.size());
    });
  });
  out.SendFrom(machine_);
}

void FftPass::SendSegment(Outgoing& out) const {
  const Extent held = (segment_.elements & ExtentOf(machine_)) - segment_.elements.begin;
  const std::span elements = ElementsIn(machine_, query_, segment_.elements);
  for (uint64_t i = 0; i < grids_ && !held.empty(); ++i) {
    schedule_.Grid(i).ForEachRun(held, [&](MachineId member, Extent run) {
      PutAll(out.To(member), elements.subspan(run.begin - held.begin, run.size()));
    });
  }
}

// Four rounds, after which the verdicts are ready to leave with the next.
Task<> FftPass::Correlate(std::span<const uint64_t> own_windows, Inbox inputs) {
  GridConvolver convolver(machine_, &filter_);
  const size_t filters = first_wave_ && !own_windows.empty() ? 1 : 0;
  if (filters > 0) convolver.Add(grid_, GridConvolver::Role::kFilter);
  for (size_t i = 0; i < own_windows.size(); ++i) {
    convolver.Add(grid_, GridConvolver::Role::kSignal);
  }

  // The inputs and the verdicts each wait through some of the rounds.
  const uint64_t bytes_per_point =
      filters * sizeof(Element) + own_windows.size() * (1 + context_.tally.verdict_size());
  MPC_RESERVE(machine_, memory, bytes_per_point * grid_.ShareSize(self_));
  Incoming in(std::move(inputs));
  Outgoing verdicts;
  GridConvolver::Caller caller;
  caller.fill = [&](size_t vector, std::span<Complex> share) {
    if (vector < filters) return TakeSegment(in, share);
    TakeWindow(in, own_windows[vector - filters], share);
    return true;
  };
  caller.take = [&](size_t vector, std::span<const Complex> scores) {
    AddVerdicts(own_windows[vector - filters], scores, verdicts);
  };
  caller.round_names = {"fft: to teams", "fft: to rows", "fft: to columns", "fft: from teams"};
  co_await convolver.Run(caller);
  MPC_VALIDATE(machine_, in.done());
  verdicts.SendFrom(machine_);
}

bool FftPass::TakeSegment(Incoming& in, std::span<Complex> share) const {
  const Channel channel = context_.channels[channel_];
  std::ranges::fill(share, Complex());
  bool valid = true;
  ForEachHolder(grid_, self_, machine_.layout(), segment_.elements,
                [&](MachineId from, Extent place) {
                  Complex* point = share.data() + place.begin;
                  for (const Element element : in.From(from).GetMany<Element>(place.size())) {
                    valid = valid && element.symbol() < query_.outline.alphabet.symbol_count();
                    if (valid) *point++ = channel.OfSymbol(element.symbol());
                  }
                });
  return valid;
}

void FftPass::TakeWindow(Incoming& in, uint64_t window, std::span<Complex> share) const {
  const Channel channel = context_.channels[channel_];
  auto point = share.begin();
  ForEachHolder(grid_, self_, machine_.layout(), TextOf(window), [&](MachineId from, Extent place) {
    point = std::ranges::transform(in.From(from).GetBytes(place.size()), point, [&](uint8_t byte) {
              return channel.OfByte(byte);
            }).out;
  });
  std::fill(point, share.end(), Complex());
}

void FftPass::AddVerdicts(uint64_t window, std::span<const Complex> scores, Outgoing& out) const {
  const Layout& layout = machine_.layout();
  const Extent starts = schedule_.StartsOfWindow(window) & StartsOf(piece_, layout);
  const double threshold = context_.channels[channel_].Threshold(segment_.literals);
  ForEachHolder(grid_, self_, layout, starts, [&](MachineId to, Extent place) {
    std::string& verdicts = out.To(to);
    const size_t earlier = verdicts.size();
    verdicts.resize(earlier + place.size() * context_.tally.verdict_size());
    context_.tally.Judge(scores.subspan(place.begin, place.size()), threshold, &verdicts[earlier]);
  });
}

bool FftPass::TakeVerdicts(std::span<const uint64_t> windows, Inbox inbox) const {
  Incoming in(std::move(inbox));
  Tally& tally = context_.tally;
  const Extent possible = context_.PossibleStarts();
  ForEachWindow(windows, [&](uint64_t window, const TransformGrid& grid) {
    const Extent all = schedule_.StartsOfWindow(window);
    grid.ForEachRun((all & possible) - all.begin, [&](MachineId member, Extent run) {
      const std::string_view verdicts = in.From(member).GetBytes(run.size() * tally.verdict_size());
      if (!verdicts.empty()) tally.Take(run + all.begin, verdicts, first_);
    });
  });
  return in.done();
}

}  // namespace mpcmatch
