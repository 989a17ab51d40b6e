#include "common/algorithms/core/overlap.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/algorithms/core/extents.h"
#include "common/mpc/collectives.h"
#include "common/mpc/streams.h"

namespace mpcmatch {
namespace {

// The first runs of a block, as far as its first break.
struct BlockHead {
  FoldedRuns runs;      // Positions count from the start of the block.
  bool closed = false;  // A break follows them.
};

// What machine 0 needs to know of a BlockHead.
struct HeadSummary {
  uint32_t runs;
  uint8_t first_letter;
  uint8_t last_letter;  // Of the whole block.
  uint16_t closed;
};

// Runs are mostly short, so an edge of the block is read in steps that begin small and grow.
constexpr size_t kFirstEdgeSize = 1024;
constexpr size_t kEdgeGrowth = 16;

FoldedRuns FirstRunsOf(const BlockText& text, const Alphabet& alphabet, size_t count) {
  std::string buffer;
  for (size_t size = kFirstEdgeSize;; size *= kEdgeGrowth) {
    FoldedRuns runs = FoldedRuns::Of(alphabet, text.Read(0, size, buffer), 0, count);
    if (runs.bounds.back() < size || size >= text.size()) return runs;
  }
}

FoldedRuns LastRunsOf(const BlockText& text, const Alphabet& alphabet, size_t count) {
  std::string buffer;
  for (size_t size = kFirstEdgeSize;; size *= kEdgeGrowth) {
    const size_t from = text.size() - std::min(size, text.size());
    const std::string_view edge = text.Read(from, size, buffer);
    const size_t start = StartOfLastRuns(alphabet, edge, count);
    if (start > 0 || from == 0) {
      return FoldedRuns::Of(alphabet, edge.substr(start), from + start, count);
    }
  }
}

BlockHead HeadOf(const Block& block, const Alphabet& alphabet, size_t count) {
  BlockHead head{FirstRunsOf(block.text, alphabet, count)};
  std::vector<uint64_t>& bounds = head.runs.bounds;
  const size_t first_break = block.NextBreak(0, bounds.back());
  if (first_break == bounds.back()) return head;
  head.closed = true;
  bounds.erase(std::ranges::lower_bound(bounds, first_break), bounds.end());
  head.runs.letters.resize(bounds.size());
  bounds.push_back(first_break);
  return head;
}

// For each machine, the first of those before it that need its head to see `count` runs end. A
// block that lies inside a run is needed by none, so each machine hears from at most `count`.
std::vector<MachineId> FirstReceivers(const std::vector<HeadSummary>& heads, size_t count) {
  std::vector<MachineId> first_receivers(heads.size());
  std::vector<uint64_t> ended(heads.size());  // The runs that the blocks up to each one end.
  MachineId first = 0;
  for (MachineId i = 1; i < heads.size(); ++i) {
    const HeadSummary& head = heads[i];
    const bool continues = head.runs > 0 && head.first_letter == heads[i - 1].last_letter;
    const uint64_t ends = head.closed != 0 ? count : head.runs - (continues ? 1 : 0);
    ended[i] = ended[i - 1] + ends;
    while (ended[i - 1] - ended[first] >= count) ++first;
    first_receivers[i] = ends == 0 ? i : first;
  }
  return first_receivers;
}

// The offset of the break, or the size of the block; the offset of each run; the letter of each.
std::string EncodeHead(const BlockHead& head, size_t block_size) {
  std::string payload = Encode<uint32_t>(head.closed ? head.runs.bounds.back() : block_size);
  for (size_t i = 0; i < head.runs.size(); ++i) Put<uint32_t>(payload, head.runs.bounds[i]);
  return payload + head.runs.letters;
}

// Adds the runs that start in the head in `message`, and moves `end` back to its break, if any.
// `runs.bounds` lacks its last entry meanwhile. Returns false if the message is malformed.
bool AppendHead(const Message& message, const Layout& layout, FoldedRuns& runs, uint64_t& end) {
  const uint64_t base = layout.Begin(message.from);
  PayloadReader reader(message.payload);
  const uint64_t stop = base + reader.Get<uint32_t>();
  const std::vector<uint32_t> offsets = reader.GetMany<uint32_t>(reader.remaining() / 5);
  const std::string_view letters = reader.GetBytes(offsets.size());
  if (!reader.done() || stop > layout.End(message.from) || base >= end) return false;
  if (stop < layout.End(message.from)) end = stop;
  for (size_t i = 0; i < offsets.size(); ++i) {
    const uint64_t start = base + offsets[i];
    if (start <= runs.bounds.back() || start >= stop) return false;
    if (letters[i] == runs.letters.back()) continue;
    runs.letters.push_back(letters[i]);
    runs.bounds.push_back(start);
  }
  return true;
}

}  // namespace

Task<std::string> BytesAfterBlock(Machine& machine, size_t size) {
  const Layout& layout = machine.layout();
  const Block& block = machine.block();
  const size_t head = block.NextBreak(0, std::min(size, block.text.size()));
  for (MachineId to = machine.index(); to-- > 0 && layout.End(to) + size > machine.begin();) {
    machine.Send(to, block.text.Copy(0, std::min(head, layout.End(to) + size - machine.begin())));
  }
  const Inbox inbox = co_await machine.NextRound("overlap");

  const uint64_t end = std::min(machine.end() + size, layout.text_size);
  std::string overlap;
  for (MachineId from = machine.index() + 1; layout.Begin(from) < end; ++from) {
    const size_t i = from - machine.index() - 1;
    const uint64_t wanted = std::min(end, layout.End(from)) - layout.Begin(from);
    MPC_VALIDATE(machine, i < inbox.size() && inbox[i].from == from);
    MPC_VALIDATE(machine, inbox[i].payload.size() <= wanted);
    overlap += inbox[i].payload;
    if (inbox[i].payload.size() < wanted) break;
  }
  co_return overlap;
}

Task<std::string> BytesBeforeBlock(Machine& machine, size_t size) {
  const Layout& layout = machine.layout();
  const BlockText& text = machine.block().text;
  const size_t first =
      machine.block().RecordStart(text.size(), text.size() - std::min(size, text.size()));
  for (MachineId to = machine.index() + 1;
       to < machine.count() && layout.Begin(to) < machine.end() + size; ++to) {
    machine.Send(to, text.Copy(first));
  }
  const Inbox inbox = co_await machine.NextRound("overlap");

  std::string overlap;
  for (const Message& message : inbox) {
    MPC_VALIDATE(machine, message.from < machine.index() && message.payload.size() <= size);
    if (message.payload.size() < layout.block_size) overlap.clear();
    overlap += message.payload;
  }
  co_return overlap.substr(overlap.size() - std::min(size, overlap.size()));
}

Task<std::vector<std::string>> TextAt(Machine& machine, std::span<const Extent> extents) {
  Outgoing questions;
  for (const Extent extent : extents) {
    ForEachOwner(machine.layout(), extent,
                 [&](MachineId owner, Extent part) { Put(questions.To(owner), part); });
  }
  questions.SendFrom(machine);
  Inbox inbox = co_await machine.NextRound("ask for text");
  for (const Message& message : inbox) {
    std::string answer;
    for (const Extent part : PayloadReader(message.payload).GetAll<Extent>()) {
      AppendTextIn(machine, part, answer);
    }
    machine.Send(message.from, std::move(answer));
  }
  inbox = co_await machine.NextRound("text");

  Incoming answers(std::move(inbox));
  std::vector<std::string> texts;
  for (const Extent extent : extents) {
    std::string& text = texts.emplace_back();
    ForEachOwner(machine.layout(), extent, [&](MachineId owner, Extent part) {
      text += answers.From(owner).GetBytes(part.size());
    });
  }
  MPC_VALIDATE(machine, answers.done());
  co_return texts;
}

Task<FoldedRuns> RunsAroundBlockEnd(Machine& machine, const Alphabet& alphabet, size_t count) {
  const BlockText& text = machine.block().text;
  // The first run may only go on with one from the block before.
  const BlockHead head = HeadOf(machine.block(), alphabet, count + 1);
  const HeadSummary summary{static_cast<uint32_t>(head.runs.size()), alphabet.Fold(text[0]),
                            alphabet.Fold(text[text.size() - 1]), head.closed};
  const std::vector<HeadSummary> summaries = co_await Gather(machine, 0, summary);
  std::vector<MachineId> first_receivers = FirstReceivers(summaries, count);
  const MachineId first_receiver = co_await Scatter(machine, 0, std::move(first_receivers));
  MPC_VALIDATE(machine, first_receiver <= machine.index());
  for (MachineId to = first_receiver; to < machine.index(); ++to) {
    machine.Send(to, EncodeHead(head, text.size()));
  }
  const Inbox inbox = co_await machine.NextRound("overlap");

  // A block of few runs, which may be long, has been read whole already.
  const bool seen = !head.closed && head.runs.size() <= count;
  FoldedRuns runs = seen ? head.runs : LastRunsOf(text, alphabet, count);
  runs.bounds.pop_back();
  for (uint64_t& bound : runs.bounds) bound += machine.begin();
  const size_t wanted = runs.size() + count - 1;
  uint64_t end = machine.layout().text_size;
  for (const Message& message : inbox) {
    MPC_VALIDATE(machine, message.from > machine.index());
    MPC_VALIDATE(machine, AppendHead(message, machine.layout(), runs, end));
  }
  runs.bounds.push_back(end);
  // Where the last of more runs than these ends is not known.
  runs.letters.resize(std::min(runs.size(), wanted));
  runs.bounds.resize(runs.size() + 1);
  co_return runs;
}

}  // namespace mpcmatch
