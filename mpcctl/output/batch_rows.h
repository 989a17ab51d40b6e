#pragma once

#include <charconv>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "mpcctl/output/escape.h"
#include "mpcctl/output/section_name.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// One match of a batch.
struct MatchRow {
  std::string_view name;        // Of its section, escaped.
  std::string_view file_field;  // As in SectionName.
  uint64_t section = 0;
  uint64_t line = 0;  // Zero unless records are lines.
  uint64_t start = 0;
  uint64_t end = 0;
  uint32_t pattern = 0;
  uint32_t distance = 0;
  bool minus = false;
  bool context = false;
  std::string_view text;
  bool last = false;  // Of the batch.
};

// Calls `visit` on each match. A name is escaped once for all the matches in its section.
// REQUIRES: CheckBatch has passed the batch.
template <typename Visitor>
void ForEachRow(const v1::MatchBatch& batch, SectionName& name, Visitor visit) {
  const int count = batch.starts_size();
  const bool has_lines = !batch.lines().empty();
  const bool has_strands = !batch.minus().empty();
  const bool has_context = !batch.context().empty();
  const bool has_patterns = !batch.patterns().empty();
  const bool has_distances = !batch.distances().empty();
  const bool has_texts = !batch.text_sizes().empty();
  const char* text = batch.texts().data();
  MatchRow row{.text = std::string_view(batch.texts()).substr(0, 0)};
  for (int i = 0; i < count; ++i) {
    if (i == 0 || batch.name_indexes(i) != batch.name_indexes(i - 1)) {
      const auto index = static_cast<int>(batch.name_indexes(i));
      if (!batch.sections().empty()) row.section = batch.sections(index);
      name.Set(row.section, batch.names(index));
      row.name = name.record();
      row.file_field = name.file_field();
    }
    if (has_lines) row.line = batch.lines(i);
    if (has_strands) row.minus = batch.minus(i);
    if (has_context) row.context = batch.context(i);
    if (has_patterns) row.pattern = batch.patterns(i);
    if (has_distances) row.distance = batch.distances(i);
    if (has_texts) {
      row.text = {text, batch.text_sizes(i)};
      text += row.text.size();
    }
    row.start = batch.starts(i);
    row.end = batch.ends(i);
    row.last = i + 1 == count;
    visit(row);
  }
}

// Writes the parts of a row, one after another, to memory that has room for them.
class RowWriter {
 public:
  // Enough for the numbers and the punctuation of any row.
  static constexpr size_t kOverhead = 192;

  explicit RowWriter(char* out) : out_(out) {}

  char* end() const { return out_; }

  RowWriter& Text(std::string_view text) {
    std::memcpy(out_, text.data(), text.size());
    out_ += text.size();
    return *this;
  }
  RowWriter& Number(uint64_t number) {
    constexpr size_t kMostDigits = 20;
    if (number < 100) {  // As most columns of a line are.
      const size_t wide = number >= 10 ? 1 : 0;
      out_[0] = static_cast<char>('0' + number / 10);
      out_[wide] = static_cast<char>('0' + number % 10);
      out_ += 1 + wide;
    } else {
      out_ = std::to_chars(out_, out_ + kMostDigits, number).ptr;
    }
    return *this;
  }
  RowWriter& Escaped(std::string_view bytes, Escaping style) {
    out_ = EscapeTo(out_, bytes, style);
    return *this;
  }
  RowWriter& Strand(const MatchRow& row) {
    *out_++ = row.minus ? '-' : '+';
    return *this;
  }
  RowWriter& Record(const MatchRow& row) {
    Text(row.name);
    return row.line == 0 ? *this : Text(":").Number(row.line);
  }

 private:
  char* out_;
};

}  // namespace mpcmatch
