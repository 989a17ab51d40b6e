#include "common/algorithms/runs/run_length.h"

#include <algorithm>
#include <utility>

#include "common/algorithms/core/extents.h"
#include "common/mpc/collectives.h"

namespace mpcmatch {
namespace {

bool ShareARun(const RunSummary& left, const RunSummary& right) {
  return left.runs > 0 && right.runs > 0 && left.last.letter == right.first.letter;
}

RunSummary JoinRunSummaries(const RunSummary& left, const RunSummary& right) {
  if (left.runs == 0) return right;
  if (right.runs == 0) return left;
  if (!ShareARun(left, right)) return {left.runs + right.runs, left.first, right.last};
  const RunSummary::Edge shared = {left.last.size + right.first.size, left.last.letter,
                                   left.last.plus | right.first.plus};
  return {left.runs + right.runs - 1, left.runs == 1 ? shared : left.first,
          right.runs == 1 ? shared : right.last};
}

// REQUIRES: nothing is known of the other blocks yet.
RunSummary SummarizeRuns(const RunEncoding& encoding) {
  const uint64_t runs = encoding.index.run_count();
  if (runs == 0) return {};
  RunReader reader(encoding);
  const auto edge = [&](uint64_t number) {
    const LetterRun& run = reader[number];
    return RunSummary::Edge{run.size(), run.letter, run.plus ? 1U : 0U};
  };
  return {runs, edge(0), edge(runs - 1)};
}

// Joins the runs of this machine's `block` to the others in a string of `size` letters.
Task<RunEncoding> EncodeRuns(Machine& machine, uint64_t size, Extent block,
                             std::span<const Element> elements, LetterSource source) {
  RunEncoding encoding{.index = RunIndex(block.size(), std::move(source)),
                       .origin = block.begin,
                       .elements = elements};
  MPC_RESERVE(machine, memory, encoding.index.memory());
  encoding.memory = *std::move(memory);

  const RunSummary own = SummarizeRuns(encoding);
  const RunSummary nothing;
  const Scanned<RunSummary> scanned = co_await Scan(machine, own, nothing, JoinRunSummaries);
  const bool entered = ShareARun(scanned.before, own);
  if (entered) encoding.before = scanned.before.last;
  if (ShareARun(own, scanned.after)) encoding.after = scanned.after.first;
  const uint64_t first = scanned.before.runs - (entered ? 1 : 0);
  encoding.whole = scanned.total;
  encoding.touched = {first, first + own.runs};
  encoding.owned = {scanned.before.runs, encoding.touched.end};

  const RunSummary& whole = encoding.whole;
  for (const uint64_t count : {whole.runs, whole.first.size, whole.last.size}) {
    MPC_VALIDATE(machine, count > 0 && count <= size);
  }
  MPC_VALIDATE(machine, first <= whole.runs && encoding.touched.end <= whole.runs);
  MPC_VALIDATE(machine, encoding.before.size <= block.begin);
  MPC_VALIDATE(machine, encoding.after.size <= size - block.end);
  co_return encoding;
}

}  // namespace

void RunReader::Load(uint64_t run) {
  const uint32_t first = encoding_.index.Decode(run - encoding_.touched.begin, decoded_);
  first_ = encoding_.touched.begin + first;
  runs_.resize(decoded_.size());
  for (size_t i = 0; i < runs_.size(); ++i) {
    const BlockRun& part = decoded_[i];
    runs_[i] = {encoding_.origin + part.begin, encoding_.origin + part.end, part.letter};
    if (encoding_.elements.empty()) continue;
    runs_[i].plus = std::ranges::any_of(
        encoding_.elements.subspan(part.begin, part.end - part.begin), &Element::plus);
  }
  if (first == 0) {
    runs_.front().begin -= encoding_.before.size;
    runs_.front().plus |= encoding_.before.plus != 0;
  }
  if (first + runs_.size() == encoding_.index.run_count()) {
    runs_.back().end += encoding_.after.size;
    runs_.back().plus |= encoding_.after.plus != 0;
  }
}

Task<RunEncoding> EncodeTextRuns(Machine& machine, const Subquery& query) {
  const auto source = [&block = machine.block(), &alphabet = query.outline.alphabet](
                          size_t offset, std::span<RunLetter> out) {
    thread_local std::string buffer;
    std::ranges::transform(block.text.Read(offset, out.size(), buffer), out.begin(),
                           [&](uint8_t byte) { return alphabet.Fold(byte); });
    const size_t limit = offset + out.size();
    for (size_t i = offset; (i = block.NextBreak(i, limit)) < limit; ++i) {
      out[i - offset] = kBreakLetter;
    }
  };
  return EncodeRuns(machine, machine.layout().text_size, {machine.begin(), machine.end()}, {},
                    source);
}

Task<RunEncoding> EncodePieceRuns(Machine& machine, const Subquery& query, const Piece& piece) {
  const uint64_t begin = std::clamp(machine.begin(), piece.begin, piece.end());
  const uint64_t end = std::clamp(machine.end(), piece.begin, piece.end());
  const std::span elements = ElementsIn(machine, query, {begin, end});
  const auto source = [elements](size_t offset, std::span<RunLetter> out) {
    std::ranges::transform(elements.subspan(offset, out.size()), out.begin(), &Element::symbol);
  };
  return EncodeRuns(machine, piece.size, {begin - piece.begin, end - piece.begin}, elements,
                    source);
}

}  // namespace mpcmatch
