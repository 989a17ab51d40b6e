#include <utility>

#include "mpcctl/output/batch_rows.h"
#include "mpcctl/output/printer.h"

namespace mpcmatch {
namespace {

// Bold red, as in grep.
constexpr std::string_view kColorOn = "\x1b[1;31m";
constexpr std::string_view kColorOff = "\x1b[0m";

Escaping LineEscaping(const PrintOptions& options) {
  if (options.format == RowFormat::kJsonl) return Escaping::kJson;
  return options.terminal ? Escaping::kTerminalLine : Escaping::kPipedLine;
}

// Holds no more of a line than the part that has just arrived.
class RecordPrinter final : public Printer {
 public:
  RecordPrinter(const PrintOptions& options, Output& output)
      : json_(options.format == RowFormat::kJsonl),
        color_(options.color && !json_),
        groups_lines_(options.groups_lines && !json_),
        style_(LineEscaping(options)),
        name_(options.naming, json_ ? Escaping::kJson : Escaping::kField),
        output_(output) {}

  // Flattened, since the calls for each row would take as long as its work.
  [[gnu::flatten]] void Print(const v1::MatchBatch& batch) override {
    const std::string_view texts = batch.texts();
    const char* plain_end = texts.begin();  // The texts need no escape from this row's up to here.
    ForEachRow(batch, name_, [&](const MatchRow& row) {
      if (groups_lines_ && row.line != 0) SeparateGroups(row);
      const bool whole = !(row.last && batch.last_text_continues());
      if (json_ || color_ || row.line == 0 || !whole) return WriteAnyRow(row, whole);
      if (plain_end <= row.text.begin()) {
        plain_end = row.text.begin() + PlainPrefixSize({row.text.begin(), texts.end()}, style_);
      }
      if (plain_end < row.text.end()) return WriteAnyRow(row, whole);
      RowWriter writer(output_.Reserve(RowWriter::kOverhead + row.name.size() + row.text.size()));
      WriteLineName(writer, row);
      output_.Commit(writer.Text(row.text).Text("\n").end());
    });
  }

  void Continue(const v1::LinePart& part) override {
    const std::string joined = std::exchange(cut_character_, {}) + part.data();
    WritePart(joined, part.last());
  }

 private:
  void SeparateGroups(const MatchRow& row) {
    if (last_line_ != 0 && (row.section != last_section_ || row.line != last_line_ + 1)) {
      output_.Write("--\n");
    }
    last_section_ = row.section;
    last_line_ = row.line;
  }

  [[gnu::noinline]] void WriteAnyRow(const MatchRow& row, bool whole) {
    WriteName(row);
    offset_ = 0;
    match_start_ = row.start;
    match_end_ = row.end;
    WritePart(row.line == 0 ? "" : row.text, whole);
  }

  static void WriteLineName(RowWriter& writer, const MatchRow& row) {
    const char separator = row.context ? '-' : ':';
    writer.Text(row.name).Text({&separator, 1}).Number(row.line).Text({&separator, 1});
  }

  void WriteName(const MatchRow& row) {
    RowWriter writer(output_.Reserve(RowWriter::kOverhead + row.name.size()));
    if (json_) {
      writer.Text(R"({"record":")").Record(row).Text(row.line == 0 ? "" : R"(","text":")");
      row_end_.assign("\"")
          .append(row.file_field)
          .append(row.context ? R"(,"context":true)" : "")
          .append("}\n");
    } else if (row.line != 0) {
      WriteLineName(writer, row);
    } else {
      writer.Text(row.name);
    }
    output_.Commit(writer.end());
  }

  void WritePart(std::string_view part, bool last) {
    const std::string_view whole = last ? part : WithoutCutCharacter(part);
    if (color_) {
      WriteColored(whole);
    } else {
      output_.WriteEscaped(whole, style_);
    }
    offset_ += whole.size();
    if (last) {
      output_.Write(row_end_);
    } else {
      cut_character_ = part.substr(whole.size());
    }
  }

  // The colour takes in all of a character that the match covers only in part.
  void WriteColored(std::string_view part) {
    const auto place = [&](uint64_t offset) {
      return std::min<uint64_t>(offset - std::min(offset, offset_), part.size());
    };
    size_t begin = place(match_start_);
    size_t end = place(match_end_);
    if (begin >= end) return output_.WriteEscaped(part, style_);
    begin = WithoutCutCharacter(part.substr(0, begin)).size();
    while (end < part.size() && IsContinuationByte(part[end]) &&
           WithoutCutCharacter(part.substr(0, end)).size() < end) {
      ++end;
    }
    output_.WriteEscaped(part.substr(0, begin), style_);
    output_.Write(kColorOn);
    output_.WriteEscaped(part.substr(begin, end - begin), style_);
    output_.Write(kColorOff);
    output_.WriteEscaped(part.substr(end), style_);
  }

  const bool json_;
  const bool color_;
  const bool groups_lines_;
  const Escaping style_;
  SectionName name_;
  Output& output_;

  uint64_t last_section_ = 0;
  uint64_t last_line_ = 0;

  // Of the current line.
  std::string row_end_ = "\n";
  uint64_t offset_ = 0;  // The bytes written.
  uint64_t match_start_ = 0;
  uint64_t match_end_ = 0;
  std::string cut_character_;  // Can be escaped only once the next part completes it.
};

}  // namespace

std::unique_ptr<Printer> MakeRecordPrinter(const PrintOptions& options, Output& output) {
  return std::make_unique<RecordPrinter>(options, output);
}

}  // namespace mpcmatch
