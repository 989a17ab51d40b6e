#include "worker/report_writer.h"

#include <optional>
#include <utility>

#include "worker/record_bounds.h"

namespace mpcmatch {

ReportWriter::ReportWriter(const Machine& machine, const MatchCursor& cursor,
                           const cluster::ReportOptions& options)
    : machine_(machine),
      block_(machine.block()),
      cursor_(cursor),
      options_(options),
      ends_text_(EndsText(machine)),
      // A small block stays in the cache anyway, and most of its files will need no count.
      follows_(block_.line_index.empty() && block_.text.size() > kMiB),
      locator_(block_),
      reader_(block_.text) {}

void ReportWriter::AddName() {
  named_sections_ = locator_.sections();
  const std::string_view name = block_.Name(named_sections_ - 1);
  report_.add_names(name.data(), name.size());
  report_.add_name_sections(named_sections_);
  name_bytes_ += name.size();
}

void ReportWriter::NoteEndOfSection() {
  const size_t next = locator_.sections();
  section_end_ = next < block_.labels.size() ? block_.labels[next].start : PastAllStarts(block_);
}

bool ReportWriter::AddTextAcrossOrigin(const Match& match, size_t size) {
  const std::optional<std::string> joined = cursor_.TextAcrossOrigin(match, size);
  if (joined) AddText(*joined);
  return joined.has_value();
}

void ReportWriter::AddCountOfResults(size_t position, uint64_t count) {
  StartRow({machine_.begin() + position, machine_.begin() + position});
  AddNoText();
  AddCount(count);
  MarkAsResult();
}

void ReportWriter::AddEnd() {
  locator_.MoveTo(block_.text.size());
  report_.set_end_lines(locator_.lines());
  report_.set_end_record_start(locator_.record_start());
  report_.set_end_sections(locator_.sections());
  if (locator_.sections() > 0) {
    report_.set_end_name(std::string(block_.Name(locator_.sections() - 1)));
  }
}

void ReportWriter::Close() {
  auto counted = pattern_counts_.begin();
  for (size_t size = 0; size < kSize && counted != pattern_counts_.end();
       size += kPatternCountSize) {
    report_.add_counted_patterns(counted->first);
    report_.add_pattern_counts(counted->second);
    pattern_counts_.erase(counted++);
  }
  report_.set_last(pattern_counts_.empty());
}

cluster::BlockReport ReportWriter::Take() {
  report_.set_block(machine_.index());
  report_.set_texts(std::exchange(texts_, {}));
  named_sections_ = name_bytes_ = 0;
  next_line_start_ = kNoStart;
  cluster::BlockReport taken = std::exchange(report_, {});
  if (taken.last()) return taken;
  // The next will be much like it, and growing its columns step by step would copy them twice over.
  const int rows = taken.starts_size();
  for (auto* column :
       {report_.mutable_starts(), report_.mutable_patterns(), report_.mutable_columns(),
        report_.mutable_lines(), report_.mutable_sections(), report_.mutable_text_sizes()}) {
    column->Reserve(rows + rows / 8);
  }
  report_.mutable_sizes()->Reserve(rows + rows / 8);
  texts_.reserve(taken.texts().size() + taken.texts().size() / 8);
  return taken;
}

}  // namespace mpcmatch
