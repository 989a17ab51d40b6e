#include "coordinator/record_judge.h"

#include <utility>

namespace mpcmatch {

void RecordJudge::Add(const Row& row) {
  if (!std::exchange(open_, true)) {
    first_ = row;
    first_.name = name_.assign(row.name);
    first_.text = text_.assign(row.text);
  } else if (first_.is_blank()) {
    first_.start = row.start;
    first_.end = row.end;
    first_.pattern = row.pattern;
    first_.distance = row.distance;
  }
  if (!row.is_blank()) held_.Add(row.pattern);
}

void RecordJudge::Reset() {
  held_.Clear();
  open_ = false;
}

}  // namespace mpcmatch
