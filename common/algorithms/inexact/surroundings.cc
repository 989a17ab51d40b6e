#include "common/algorithms/inexact/surroundings.h"

#include <algorithm>
#include <utility>

#include "common/algorithms/core/extents.h"
#include "common/algorithms/core/overlap.h"
#include "common/algorithms/core/records.h"

namespace mpcmatch {

Task<std::shared_ptr<const Surroundings>> Surroundings::Fetch(Machine& machine, InexactReach reach,
                                                              bool circular) {
  const uint64_t others = machine.layout().text_size - ExtentOf(machine).size();
  MPC_RESERVE(machine, memory, (circular ? 2 : 1) * std::min(reach.before + reach.after, others));
  std::shared_ptr<Surroundings> text(new Surroundings(machine, reach));
  text->memory_ = *std::move(memory);
  std::string before = co_await BytesBeforeBlock(machine, reach.before);
  std::string after = co_await BytesAfterBlock(machine, reach.after);
  MPC_VALIDATE(machine, before.size() <= machine.begin());
  text->before_ = before.size();
  text->after_ = after.size();
  text->excerpts_.push_back({machine.begin() - before.size(), std::move(before)});
  text->excerpts_.push_back({machine.end(), std::move(after)});
  if (circular) co_await text->FetchOtherEnds(machine);
  co_return text;
}

// The head of the first record and the tail of the last are all that may not be nearby.
Task<> Surroundings::FetchOtherEnds(Machine& machine) {
  records_ = co_await RecordsAroundBlock(machine);
  MPC_VALIDATE(machine, std::min(reach_.before, machine.begin() - records_.begin) == before_);
  MPC_VALIDATE(machine, std::min(reach_.after, records_.end - machine.end()) == after_);
  const Extent first = RecordOf(machine.begin());
  const Extent last = RecordOf(machine.end() - 1);
  std::vector<Extent> wanted;
  if (first.begin < nearby().begin && first.end < machine.end() + reach_.after) {
    wanted.push_back(first & ExtentAt(first.begin, reach_.after));
  }
  if (last.end > nearby().end && last.begin + reach_.before > machine.begin()) {
    wanted.push_back({last.end - std::min(reach_.before, last.size()), last.end});
  }
  std::vector<std::string> texts = co_await TextAt(machine, wanted);
  for (size_t i = 0; i < wanted.size(); ++i) {
    excerpts_.push_back({wanted[i].begin, std::move(texts[i])});
  }
}

Extent Surroundings::RecordNear(uint64_t start) const {
  const Block& block = machine_.block();
  const size_t offset = start - machine_.begin();
  const size_t begin = block.RecordStart(offset, offset - std::min<size_t>(offset, reach_.before));
  const size_t end = block.NextBreak(offset, std::min(block.text.size(), offset + reach_.after));
  const Extent record{begin == 0 ? nearby().begin : machine_.begin() + begin,
                      end == block.text.size() ? nearby().end : machine_.begin() + end};
  return record & Extent{start - std::min(start, reach_.before), start + reach_.after};
}

Extent Surroundings::RecordOf(uint64_t start) const {
  const Block& block = machine_.block();
  const size_t begin = block.RecordStart(start - machine_.begin());
  const size_t end = block.NextBreak(start - machine_.begin());
  return {begin == 0 ? records_.begin : machine_.begin() + begin,
          end == block.text.size() ? records_.end : machine_.begin() + end};
}

void Surroundings::Append(Extent text, std::string& out) const {
  while (!text.empty()) {
    const auto holds_next = [&text](const Excerpt& excerpt) {
      return text.begin - excerpt.position < excerpt.bytes.size();
    };
    const auto excerpt = std::ranges::find_if(excerpts_, holds_next);
    const size_t earlier = out.size();
    if (excerpt == excerpts_.end()) {
      AppendTextIn(machine_, text, out);
    } else {
      out.append(excerpt->bytes, text.begin - excerpt->position, text.size());
    }
    if (out.size() == earlier) return;
    text.begin += out.size() - earlier;
  }
}

}  // namespace mpcmatch
