#include "coordinator/record_judge.h"

namespace mpcmatch {

void RecordJudge::Add(const Row& row) {
  open_ = true;
  record_start_ = row.record_start;
  const bool blank = row.is_blank();
  const uint32_t index = patterns_.IndexOf(row.pattern);
  excluded_ |= !blank && index >= patterns_.wanted();
  if (excluded_) return;
  if (held_.empty() && !has_blank_row_) {
    first_ = row;
    first_.name = name_.assign(row.name);
    first_.text = text_.assign(row.text);
  } else if (held_.empty()) {
    first_.start = row.start;
    first_.end = row.end;
    first_.pattern = row.pattern;
    first_.distance = row.distance;
  }
  has_blank_row_ |= blank;
  if (blank) return;
  holds_.resize(patterns_.wanted());
  if (!holds_[index]) held_.push_back(index);
  holds_[index] = true;
}

bool RecordJudge::Passes() const {
  return !excluded_ && held_.size() >= (needs_all_ ? patterns_.wanted() : 1);
}

Row RecordJudge::FirstRow() const { return Passes() ? first_ : first_.AsBlank(); }

void RecordJudge::Reset() {
  for (const uint32_t index : held_) holds_[index] = false;
  held_.clear();
  open_ = has_blank_row_ = excluded_ = false;
}

}  // namespace mpcmatch
