#include "coordinator/record_judge.h"

namespace mpcmatch {

void RecordJudge::Add(const Row& row) {
  open_ = true;
  record_start_ = row.record_start;
  const uint32_t index = patterns_.IndexOf(row.pattern);
  excluded_ |= index >= patterns_.wanted();
  if (excluded_) return;
  if (held_.empty()) {
    first_ = row;
    first_.name = name_.assign(row.name);
    first_.text = text_.assign(row.text);
    holds_.resize(patterns_.wanted());
  }
  if (!holds_[index]) held_.push_back(index);
  holds_[index] = true;
}

const Row* RecordJudge::Verdict() const {
  const size_t needed = needs_all_ ? patterns_.wanted() : 1;
  return !excluded_ && held_.size() >= needed ? &first_ : nullptr;
}

void RecordJudge::Reset() {
  for (const uint32_t index : held_) holds_[index] = false;
  held_.clear();
  open_ = excluded_ = false;
}

}  // namespace mpcmatch
