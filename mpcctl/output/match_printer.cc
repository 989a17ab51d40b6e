#include <array>
#include <functional>
#include <utility>

#include <absl/strings/ascii.h>

#include "common/pattern/nucleotides.h"
#include "mpcctl/output/batch_rows.h"
#include "mpcctl/output/printer.h"

namespace mpcmatch {
namespace {

bool IsCut(const MatchRow& row) { return row.text.size() < row.end - row.start; }

void WriteMatchedText(RowWriter& writer, const MatchRow& row, Escaping style) {
  if (IsCut(row)) {
    writer.Escaped(WithoutCutCharacter(row.text), style).Text(kEllipsis);
  } else {
    writer.Escaped(row.text, style);
  }
}

// The part of a row that depends only on its pattern, ready to print. It is made anew only when the
// pattern changes, so never in a search for one.
class PatternColumns {
 public:
  using Make = std::function<void(uint32_t pattern, std::string& columns)>;

  explicit PatternColumns(Make make) : make_(std::move(make)) {}

  std::string_view Of(uint32_t pattern) {
    if (pattern != pattern_) {
      pattern_ = pattern;
      columns_.clear();
      make_(pattern, columns_);
    }
    return columns_;
  }

 private:
  const Make make_;
  uint32_t pattern_ = UINT32_MAX;
  std::string columns_;
};

// Columns that hold the pattern's name between `before` and `after`. For a single pattern they hold
// `single` instead.
PatternColumns NameColumns(const PatternNames& patterns, Escaping style, std::string_view before,
                           std::string_view after, const std::string& single) {
  return PatternColumns([=](uint32_t pattern, std::string& columns) {
    if (!patterns.is_list()) {
      columns = single;
      return;
    }
    const std::string_view name = patterns.Name(pattern);
    columns.resize(before.size() + name.size() * kMaxEscapeGrowth + after.size());
    RowWriter writer(columns.data());
    columns.resize(writer.Text(before).Escaped(name, style).Text(after).end() - columns.data());
  });
}

// Calls `write` with a writer that has room for a row, with each match, and with the columns of its
// pattern. Flattened, the writer stays in a register.
template <typename Write>
[[gnu::flatten]] void WriteRows(const v1::MatchBatch& batch, SectionName& name,
                                PatternColumns& pattern_columns, Output& output, Write write) {
  ForEachRow(batch, name, [&](const MatchRow& row) {
    const std::string_view columns = pattern_columns.Of(row.pattern);
    RowWriter writer(output.Reserve(RowWriter::kOverhead + columns.size() + row.name.size() +
                                    row.file_field.size() + row.text.size() * kMaxEscapeGrowth));
    write(writer, row, columns);
    output.Commit(writer.Text("\n").end());
  });
}

void WriteInterval(RowWriter& writer, const MatchRow& row) {
  writer.Record(row).Text("\t").Number(row.start).Text("\t").Number(row.end).Text("\t");
}

class TsvPrinter final : public Printer {
 public:
  TsvPrinter(const PrintOptions& options, Output& output)
      : name_(options.naming, Escaping::kField),
        columns_(NameColumns(options.patterns, Escaping::kField, "\t", "", "")),
        output_(output) {}

  void Print(const v1::MatchBatch& batch) override {
    const bool has_strands = !batch.minus().empty();
    const bool has_distances = !batch.distances().empty();
    WriteRows(batch, name_, columns_, output_,
              [&](RowWriter& writer, const MatchRow& row, std::string_view columns) {
                WriteInterval(writer, row);
                WriteMatchedText(writer, row, Escaping::kField);
                if (has_strands) writer.Text("\t").Strand(row);
                if (has_distances) writer.Text("\t").Number(row.distance);
                if (!columns.empty()) writer.Text(columns);
              });
  }

 private:
  SectionName name_;
  PatternColumns columns_;
  Output& output_;
};

class BedPrinter final : public Printer {
 public:
  BedPrinter(const PrintOptions& options, Output& output)
      : name_(options.naming, Escaping::kField),
        columns_(NameColumns(options.patterns, Escaping::kField, "", "\t",
                             Cat(Abbreviate(options.patterns.Source(0), kDefaultTextLimit), "\t"))),
        output_(output) {}

  void Print(const v1::MatchBatch& batch) override {
    WriteRows(batch, name_, columns_, output_,
              [&](RowWriter& writer, const MatchRow& row, std::string_view columns) {
                WriteInterval(writer, row);
                writer.Text(columns).Number(row.distance).Text("\t").Strand(row);
              });
  }

 private:
  SectionName name_;
  PatternColumns columns_;  // The name.
  Output& output_;
};

class JsonlPrinter final : public Printer {
 public:
  JsonlPrinter(const PrintOptions& options, Output& output)
      : name_(options.naming, Escaping::kJson),
        columns_(NameColumns(options.patterns, Escaping::kJson, R"(","pattern":")", "\"", "\"")),
        output_(output) {}

  void Print(const v1::MatchBatch& batch) override {
    const bool has_distances = !batch.distances().empty();
    WriteRows(batch, name_, columns_, output_,
              [&](RowWriter& writer, const MatchRow& row, std::string_view columns) {
                writer.Text(R"({"record":")").Record(row);
                writer.Text(R"(","start":)").Number(row.start).Text(R"(,"end":)").Number(row.end);
                writer.Text(R"(,"strand":")").Strand(row).Text(R"(","match":")");
                WriteMatchedText(writer, row, Escaping::kJson);
                writer.Text(columns);
                if (has_distances) writer.Text(R"(,"distance":)").Number(row.distance);
                writer.Text(row.file_field).Text("}");
              });
  }

 private:
  SectionName name_;
  PatternColumns columns_;
  Output& output_;
};

// Unlike the others, it shows a match as it reads on its own strand.
class SeqkitPrinter final : public Printer {
 public:
  SeqkitPrinter(const PrintOptions& options, Output& output)
      : options_(options),
        output_(output),
        name_(options.naming, Escaping::kField),
        columns_(std::bind_front(&SeqkitPrinter::TurnTo, this)) {
    for (int byte = 0; byte < 256; ++byte) {
      plus_[byte] = options.lower_case ? absl::ascii_tolower(byte) : byte;
      minus_[byte] = Complement(plus_[byte]);
    }
  }

  void Begin() override {
    output_.Write("seqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched\n");
  }

  void Print(const v1::MatchBatch& batch) override {
    WriteRows(batch, name_, columns_, output_,
              [&](RowWriter& writer, const MatchRow& row, std::string_view columns) {
                writer.Record(row).Text(columns).Strand(row).Text("\t");
                writer.Number(row.start + 1).Text("\t").Number(row.end).Text("\t");
                // The bytes that came are the first on the plus strand, so the last on the other.
                if (IsCut(row) && row.minus) writer.Text(kEllipsis);
                writer.Escaped(OnItsStrand(row), Escaping::kField);
                if (IsCut(row) && !row.minus) writer.Text(kEllipsis);
              });
  }

 private:
  // Gets ready for the rows of a pattern. One that is written as RNA is also complemented as RNA.
  void TurnTo(uint32_t index, std::string& columns) {
    const PatternNames& patterns = options_.patterns;
    const std::string pattern = Abbreviate(patterns.Source(index), kMaxTextLimit);
    columns = Cat("\t", patterns.is_list() ? Escape(patterns.Name(index)) : pattern, "\t",
                  options_.lower_case ? absl::AsciiStrToLower(pattern) : pattern, "\t");
    const bool rna = pattern.find_first_of("Uu") != std::string::npos;
    for (const uint8_t byte : {'A', 'a'})
      minus_[byte] = Complement(plus_[byte]) + (rna ? 'U' - 'T' : 0);
  }

  std::string_view OnItsStrand(const MatchRow& row) {
    const std::array<char, 256>& shown = row.minus ? minus_ : plus_;
    text_.assign(row.text);
    for (char& byte : text_) byte = shown[static_cast<uint8_t>(byte)];
    if (row.minus) std::reverse(text_.begin(), text_.end());
    return text_;
  }

  const PrintOptions options_;
  Output& output_;
  SectionName name_;
  PatternColumns columns_;  // The pattern's name and the pattern.
  // What to show for each byte of the text, on either strand.
  std::array<char, 256> plus_;
  std::array<char, 256> minus_;
  std::string text_;
};

}  // namespace

std::unique_ptr<Printer> MakeMatchPrinter(const PrintOptions& options, Output& output) {
  switch (options.format) {
    case RowFormat::kBed:
      return std::make_unique<BedPrinter>(options, output);
    case RowFormat::kJsonl:
      return std::make_unique<JsonlPrinter>(options, output);
    case RowFormat::kSeqkit:
      return std::make_unique<SeqkitPrinter>(options, output);
    case RowFormat::kTsv:
    case RowFormat::kFastx:
      break;
  }
  return std::make_unique<TsvPrinter>(options, output);
}

}  // namespace mpcmatch
