#include "python/native/rows.h"

#include <algorithm>
#include <utility>

#include "common/base/utf8.h"

namespace mpcmatch::python {
namespace {

// Gives a zero to each of the first `rows` rows that has no entry in the column yet.
template <typename T>
void PadColumn(size_t rows, Buffer& column) {
  const size_t gap = rows - column.As<T>().size();
  std::fill_n(column.Extend<T>(gap), gap, T{0});
}

// Appends `values` to a column that should have `rows_before` entries, unless there are none.
template <typename T, typename Values>
void AppendColumn(const Values& values, size_t rows_before, Buffer& column) {
  if (values.empty()) return;
  PadColumn<T>(rows_before, column);
  std::copy(values.begin(), values.end(), column.Extend<T>(values.size()));
}

// Fills up a column that some batches had, and the last ones did not.
template <typename T>
Buffer Completed(Buffer column, size_t rows) {
  if (column.size() > 0) PadColumn<T>(rows, column);
  return column;
}

}  // namespace

void Rows::Add(const v1::MatchBatch& batch, const RowSetting& setting) {
  const size_t before = size();
  AddRecords(batch, setting);
  AddPatterns(batch, setting);
  AddTexts(batch);
  AppendColumn<int64_t>(batch.ends(), before, ends_);
  AppendColumn<int8_t>(batch.minus(), before, minus_);
  AppendColumn<int32_t>(batch.distances(), before, distances_);
  AppendColumn<int8_t>(batch.context(), before, context_);
  AppendColumn<int64_t>(batch.starts(), before, starts_);
  holds_records_ = setting.holds_records;
  line_goes_on_ = batch.last_text_continues() && size() > 0;
}

void Rows::AddRecords(const v1::MatchBatch& batch, const RowSetting& setting) {
  const Naming& naming = setting.print_options.naming;
  const bool has_lines = !batch.lines().empty();
  auto* const codes = record_codes_.Extend<int32_t>(batch.starts_size());
  int32_t code = 0;
  Buffer name;
  std::string file;
  int32_t file_code = -1;
  for (int i = 0; i < batch.starts_size(); ++i) {
    const bool new_section = i == 0 || batch.name_indexes(i) != batch.name_indexes(i - 1);
    if (new_section) {
      const auto index = static_cast<int>(batch.name_indexes(i));
      const std::string section = setting.memory_text.Rename(batch.names(index));
      const FileName origin = naming.origins != nullptr && !batch.sections().empty()
                                  ? naming.origins->FileOf(batch.sections(index))
                                  : nullptr;
      std::string path = origin != nullptr ? setting.memory_text.Rename(*origin) : section;
      if (!naming.files_unknown && (file_code < 0 || path != file)) file_code = files_.CodeOf(path);
      file = std::move(path);
      name = Buffer();
      AppendAsText(origin != nullptr && naming.with_file ? Cat(file, ":", section) : section, name);
    }
    if (new_section || (has_lines && batch.lines(i) != batch.lines(i - 1))) {
      const uint64_t line = has_lines ? batch.lines(i) : 0;
      code = static_cast<int32_t>(records_.size());
      records_.data.Append(name.bytes());
      if (line != 0) {
        const absl::AlphaNum digits(line);
        records_.data.Append(":");
        records_.data.Append({digits.data(), digits.size()});
      }
      records_.End();
      *lines_.Extend<int64_t>(1) = static_cast<int64_t>(line);
      *file_codes_.Extend<int32_t>(1) = file_code;
    }
    codes[i] = code;
  }
}

void Rows::AddPatterns(const v1::MatchBatch& batch, const RowSetting& setting) {
  if (batch.patterns().empty()) {
    PatternCode(0, setting);
    return;
  }
  PadColumn<int32_t>(size(), pattern_codes_);
  std::ranges::transform(batch.patterns(), pattern_codes_.Extend<int32_t>(batch.patterns_size()),
                         [&](uint32_t index) { return PatternCode(index, setting); });
}

int32_t Rows::PatternCode(uint32_t index, const RowSetting& setting) {
  const auto [entry, is_new] = code_of_pattern_.try_emplace(index);
  if (is_new) entry->second = patterns_.CodeOf(setting.print_options.patterns.Name(index));
  return entry->second;
}

void Rows::AddTexts(const v1::MatchBatch& batch) {
  const bool has_texts = !batch.text_sizes().empty();
  const size_t first = raw_.data.size();
  size_t end = first;
  auto* const ends = raw_.offsets.Extend<int64_t>(batch.starts_size());
  for (int i = 0; i < batch.starts_size(); ++i) {
    end += has_texts ? batch.text_sizes(i) : 0;
    ends[i] = static_cast<int64_t>(end);
  }
  raw_.data.Append(std::string_view(batch.texts()).substr(0, end - first));
}

void Rows::Continue(const v1::LinePart& part) {
  if (!line_goes_on_) return;
  raw_.data.Append(part.data());
  raw_.offsets.As<int64_t>().back() = static_cast<int64_t>(raw_.data.size());
  line_goes_on_ = !part.last();
}

size_t Rows::memory() const {
  constexpr size_t kBytesOfNumbers = 32;  // Of a usual row.
  return size() * kBytesOfNumbers + raw_.data.size() + records_.data.size();
}

bool Rows::IsCut(size_t row) const {
  const int64_t length = ends_.As<int64_t>()[row] - starts_.As<int64_t>()[row];
  return !holds_records_ && static_cast<int64_t>(raw_[row].size()) < length;
}

bool Rows::RawIsText() const {
  if (!IsAsciiOnly(raw_.data.bytes())) return false;
  for (size_t row = 0; row < size(); ++row) {
    if (IsCut(row)) return false;
  }
  return true;
}

Strings Rows::Texts() const {
  Strings texts;
  for (size_t row = 0; row < size(); ++row) {
    const bool cut = IsCut(row);
    AppendAsText(cut ? WithoutCutCharacter(raw_[row]) : raw_[row], texts.data);
    if (cut) texts.data.Append(kEllipsis);
    texts.End();
  }
  return texts;
}

std::map<std::string, Buffer> Rows::Release() && {
  const size_t rows = size();
  std::map<std::string, Buffer> columns;
  const auto add_strings = [&columns](std::string_view name, Strings strings) {
    columns[Cat(name, ".offsets")] = std::move(strings.offsets);
    columns[Cat(name, ".data")] = std::move(strings.data);
  };
  if (!RawIsText()) add_strings("text", Texts());
  add_strings("raw", std::move(raw_));
  add_strings("records", std::move(records_));
  add_strings("files", std::move(files_.names()));
  add_strings("patterns", std::move(patterns_.names()));
  columns["start"] = std::move(starts_);
  columns["end"] = std::move(ends_);
  columns["minus"] = Completed<int8_t>(std::move(minus_), rows);
  columns["distance"] = Completed<int32_t>(std::move(distances_), rows);
  columns["context"] = Completed<int8_t>(std::move(context_), rows);
  columns["pattern"] = Completed<int32_t>(std::move(pattern_codes_), rows);
  columns["record"] = std::move(record_codes_);
  columns["record.line"] = std::move(lines_);
  columns["record.file"] = std::move(file_codes_);
  return columns;
}

}  // namespace mpcmatch::python
