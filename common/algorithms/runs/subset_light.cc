#include "common/algorithms/runs/subset_light.h"

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "common/kernels/runs/sparse_matcher.h"
#include "common/mpc/streams.h"

namespace mpcmatch {
namespace {

// In a message, a sender's part of an instance is this and then the positions.
struct LightPartHeader {
  InstanceId id;
  uint32_t text = 0;
  uint32_t pattern = 0;
};

struct LightPart {
  InstanceId id;
  std::string_view text;
  std::string_view pattern;
};

void SendLightParts(Machine& machine, const InstanceParts& parts,
                    std::span<const LightRoute> routes) {
  Outgoing out;
  for (const LightRoute& route : routes) {
    const std::span<const uint32_t> text = parts.Text(route.id);
    const std::span<const uint32_t> pattern = parts.Pattern(route.id);
    std::string& payload = out.To(route.solver);
    Put(payload, LightPartHeader{route.id, static_cast<uint32_t>(text.size()),
                                 static_cast<uint32_t>(pattern.size())});
    PutAll(payload, text);
    PutAll(payload, pattern);
  }
  out.SendFrom(machine);
}

// Appends views of the parts in `payload`. Returns false if it is malformed.
bool SplitLightParts(std::string_view payload, std::vector<LightPart>& parts) {
  PayloadReader reader(payload);
  while (reader.remaining() > 0) {
    const auto header = reader.Get<LightPartHeader>();
    const std::string_view text = reader.GetBytes(header.text * sizeof(uint32_t));
    parts.push_back({header.id, text, reader.GetBytes(header.pattern * sizeof(uint32_t))});
  }
  return reader.done();
}

void AppendLightPositions(std::string_view bytes, std::vector<uint32_t>& positions) {
  const size_t count = bytes.size() / sizeof(uint32_t);
  positions.resize(positions.size() + count);
  PayloadReader(bytes).GetInto(std::span(positions).last(count));
}

bool RisesBelow(const std::vector<uint32_t>& positions, uint64_t limit) {
  return !positions.empty() && positions.back() < limit &&
         std::ranges::adjacent_find(positions, std::greater_equal()) == positions.end();
}

}  // namespace

Task<> SolveLightInstances(Machine& machine, const SubsetProblem& problem,
                           const SubsetWindows& windows, const InstanceParts& parts,
                           std::span<const LightRoute> routes, SubsetVotes& votes) {
  SendLightParts(machine, parts, routes);
  const Inbox inbox = co_await machine.NextRound("deal instances");
  std::vector<LightPart> received;
  for (const Message& message : inbox) {
    MPC_VALIDATE(machine, SplitLightParts(message.payload, received));
  }
  // The order of the senders is that of the positions.
  std::ranges::stable_sort(received, {}, [](const LightPart& part) { return part.id.key(); });

  const LengthReducer& reducer = problem.Reducer(machine);
  std::vector<uint32_t> text;
  std::vector<uint32_t> pattern;
  for (auto part = received.begin(); part != received.end();) {
    const InstanceId id = part->id;
    text.clear();
    pattern.clear();
    for (; part != received.end() && part->id.key() == id.key(); ++part) {
      AppendLightPositions(part->text, text);
      AppendLightPositions(part->pattern, pattern);
    }
    MPC_VALIDATE(machine, id.window < windows.count() && RisesBelow(text, windows.span) &&
                              RisesBelow(pattern, windows.slice.size()));

    SparseMatcher matcher(text, pattern, windows.Starts(id.window).size(), windows.span);
    const Reduction reduction = reducer.Choose(text.size(), windows.span);
    if (!matcher.Compare(reduction.points())) {
      MPC_RESERVE(machine, memory, reduction.size * SparseMatcher::kBytesPerBucket);
      matcher.Convolve(reducer, reduction);
    }
    votes.Cast(id, pattern.size(), matcher.Matches());
  }
}

}  // namespace mpcmatch
