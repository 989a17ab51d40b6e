#include "common/algorithms/piece/fft_pass.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

FftPass::FftPass(const Context& context, Extent segment, size_t channel, bool first)
    : context_(context),
      machine_(context.machine),
      self_(machine_.index()),
      query_(context.query),
      piece_(context.piece),
      schedule_(context.schedule),
      grid_(schedule_.window_size, 0, machine_.count()),
      segment_(segment),
      channel_(channel),
      first_(first) {}

Task<> FftPass::RunWave(std::span<const uint64_t> windows) {
  const uint64_t share_bytes = grid_.ShareSize(self_) * sizeof(Complex);
  const size_t vectors = windows.size() + (first_wave_ ? 1 : 0);
  {
    uint64_t inputs = first_wave_ ? ElementsIn(machine_, query_, segment_).size_bytes() : 0;
    for (const uint64_t window : windows) inputs += TextIn(machine_, TextOf(window)).size();
    MPC_RESERVE(machine_, memory, inputs);
    SendInputs(windows);
  }
  Inbox inbox = co_await machine_.NextRound("fft: text and pattern");
  GridConvolver convolver(machine_, GridConvolver::Product::kCorrelation, &filter_, vectors);
  {
    MPC_RESERVE(machine_, memory, (1 + vectors) * share_bytes);
    MPC_VALIDATE(machine_, AddVectors(windows, std::move(inbox), convolver));
  }
  co_await convolver.Run("fft: to rows", "fft: to columns");
  {
    const uint64_t verdicts = windows.size() * grid_.ShareSize(self_);
    MPC_RESERVE(machine_, memory, share_bytes + verdicts * context_.tally.verdict_size());
    MPC_VALIDATE(machine_, SendVerdicts(windows, convolver));
  }
  inbox = co_await machine_.NextRound("fft: verdicts");
  MPC_VALIDATE(machine_, TakeVerdicts(windows, std::move(inbox)));
  co_await context_.tally.EndWave(machine_);
  first_wave_ = false;
}

Extent FftPass::TextOf(uint64_t window) const {
  return ExtentAt(schedule_.StartsOfWindow(window).begin + segment_.begin - piece_.begin,
                  grid_.size());
}

// Bytes and elements travel as they are; the members turn them into points.
void FftPass::SendInputs(std::span<const uint64_t> windows) {
  Outgoing out;
  if (first_wave_) SendSegment(out);
  for (const uint64_t window : windows) {
    const Extent text = TextOf(window);
    grid_.ForEachRun((text & ExtentOf(machine_)) - text.begin, [&](MachineId member, Extent run) {
      out.To(member) += TextIn(machine_, run + text.begin);
    });
  }
  out.SendFrom(machine_);
}

void FftPass::SendSegment(Outgoing& out) const {
  const Extent held = segment_ & ExtentOf(machine_);
  if (held.empty()) return;
  const std::span elements = ElementsIn(machine_, query_, held);
  const uint32_t literals = CountLiterals(elements);  // Every member needs the threshold.
  for (MachineId member = 0; grid_.Has(member); ++member) Put(out.To(member), literals);
  grid_.ForEachRun(held - segment_.begin, [&](MachineId member, Extent run) {
    PutAll(out.To(member), elements.subspan(segment_.begin + run.begin - held.begin, run.size()));
  });
}

bool FftPass::AddVectors(std::span<const uint64_t> windows, Inbox inbox, GridConvolver& convolver) {
  Incoming in(std::move(inbox));
  if (!grid_.Has(self_)) return in.done();
  const Channel channel = context_.channels[channel_];
  Points share(grid_.ShareSize(self_));
  if (first_wave_) {
    if (!TakeSegment(in, channel, share)) return false;
    convolver.AddFilter(grid_, share);
  }
  for (const uint64_t window : windows) {
    TakeWindow(in, window, channel, share);
    convolver.AddSignal(grid_, share);
  }
  return in.done();
}

bool FftPass::TakeSegment(Incoming& in, const Channel& channel, std::span<Complex> share) {
  uint64_t literals = 0;
  bool valid = true;
  ForEachOwner(machine_.layout(), segment_, [&](MachineId from, Extent part) {
    PayloadReader& reader = in.From(from);
    literals += reader.Get<uint32_t>();
    const Extent place = grid_.InShare(self_, part - segment_.begin);
    Complex* point = share.data() + place.begin;
    for (const Element element : reader.GetMany<Element>(place.size())) {
      valid = valid && element.symbol() < query_.outline.alphabet.symbol_count();
      if (valid) *point++ = channel.OfSymbol(element.symbol());
    }
  });
  threshold_ = channel.Threshold(literals);
  return valid;
}

void FftPass::TakeWindow(Incoming& in, uint64_t window, const Channel& channel,
                         std::span<Complex> share) const {
  const Extent text = TextOf(window);
  auto point = share.begin();
  ForEachOwner(machine_.layout(), text, [&](MachineId from, Extent part) {
    const uint64_t size = grid_.InShare(self_, part - text.begin).size();
    point = std::ranges::transform(in.From(from).GetBytes(size), point, [&](uint8_t byte) {
              return channel.OfByte(byte);
            }).out;
  });
  std::fill(point, share.end(), Complex());
}

bool FftPass::SendVerdicts(std::span<const uint64_t> windows, GridConvolver& convolver) {
  if (!grid_.Has(self_)) return convolver.Finish();
  const Layout& layout = machine_.layout();
  Points scores(grid_.ShareSize(self_));
  Outgoing out;
  for (const uint64_t window : windows) {
    convolver.TakeResult(grid_, scores);
    const Extent starts = schedule_.StartsOfWindow(window);
    ForEachOwner(layout, starts & StartsOf(piece_, layout), [&](MachineId to, Extent part) {
      const Extent place = grid_.InShare(self_, part - starts.begin);
      if (place.empty()) return;
      std::string& verdicts = out.To(to);
      const size_t earlier = verdicts.size();
      verdicts.resize(earlier + place.size() * context_.tally.verdict_size());
      context_.tally.Judge(std::span(scores).subspan(place.begin, place.size()), threshold_,
                           &verdicts[earlier]);
    });
  }
  out.SendFrom(machine_);
  return convolver.Finish();
}

bool FftPass::TakeVerdicts(std::span<const uint64_t> windows, Inbox inbox) const {
  Incoming in(std::move(inbox));
  Tally& tally = context_.tally;
  for (const uint64_t window : windows) {
    const Extent all = schedule_.StartsOfWindow(window);
    grid_.ForEachRun((all & context_.PossibleStarts()) - all.begin, [&](MachineId member,
                                                                        Extent run) {
      const std::string_view verdicts = in.From(member).GetBytes(run.size() * tally.verdict_size());
      if (!verdicts.empty()) tally.Take(run + all.begin, verdicts, first_);
    });
  }
  return in.done();
}

}  // namespace mpcmatch
