#include <array>

#include <absl/strings/ascii.h>

#include "common/pattern/nucleotides.h"
#include "mpcctl/batch_rows.h"
#include "mpcctl/printer.h"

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

// Calls `write` with each match and a writer that has room for its name, its escaped text and
// `extra` more bytes. Flattened, the writer stays in a register.
template <typename Write>
[[gnu::flatten]] void WriteRows(const v1::MatchBatch& batch, Escaping style, size_t extra,
                                Output& output, Write write) {
  ForEachRow(batch, style, [&](const MatchRow& row) {
    RowWriter writer(output.Reserve(RowWriter::kOverhead + extra + row.name.size() +
                                    row.text.size() * kMaxEscapeGrowth));
    write(writer, row);
    output.Commit(writer.Text("\n").end());
  });
}

void WriteInterval(RowWriter& writer, const MatchRow& row) {
  writer.Record(row).Text("\t").Number(row.start).Text("\t").Number(row.end).Text("\t");
}

class TsvPrinter final : public Printer {
 public:
  explicit TsvPrinter(Output& output) : output_(output) {}

  void Print(const v1::MatchBatch& batch) override {
    const bool has_strands = !batch.minus().empty();
    WriteRows(batch, Escaping::kField, 0, output_, [&](RowWriter& writer, const MatchRow& row) {
      WriteInterval(writer, row);
      WriteMatchedText(writer, row, Escaping::kField);
      if (has_strands) writer.Text("\t").Strand(row);
    });
  }

 private:
  Output& output_;
};

class BedPrinter final : public Printer {
 public:
  BedPrinter(std::string_view pattern, Output& output)
      : columns_(Cat(Abbreviate(pattern, kDefaultTextLimit), "\t0\t")), output_(output) {}

  void Print(const v1::MatchBatch& batch) override {
    WriteRows(batch, Escaping::kField, columns_.size(), output_,
              [&](RowWriter& writer, const MatchRow& row) {
                WriteInterval(writer, row);
                writer.Text(columns_).Strand(row);
              });
  }

 private:
  const std::string columns_;  // The same in every row: the name and the score.
  Output& output_;
};

class JsonlPrinter final : public Printer {
 public:
  explicit JsonlPrinter(Output& output) : output_(output) {}

  void Print(const v1::MatchBatch& batch) override {
    WriteRows(batch, Escaping::kJson, 0, output_, [](RowWriter& writer, const MatchRow& row) {
      writer.Text(R"({"record":")").Record(row);
      writer.Text(R"(","start":)").Number(row.start).Text(R"(,"end":)").Number(row.end);
      writer.Text(R"(,"strand":")").Strand(row).Text(R"(","match":")");
      WriteMatchedText(writer, row, Escaping::kJson);
      writer.Text(R"("})");
    });
  }

 private:
  Output& output_;
};

// Unlike the others, it shows a match as it reads on its own strand.
class SeqkitPrinter final : public Printer {
 public:
  SeqkitPrinter(const PrintOptions& options, Output& output) : output_(output) {
    const std::string pattern = Abbreviate(options.pattern, kMaxTextLimit);
    columns_ = Cat("\t", pattern, "\t",
                   options.lower_case ? absl::AsciiStrToLower(pattern) : pattern, "\t");
    const bool rna = pattern.find_first_of("Uu") != std::string::npos;
    for (int byte = 0; byte < 256; ++byte) {
      const uint8_t shown = options.lower_case ? absl::ascii_tolower(byte) : byte;
      plus_[byte] = shown;
      minus_[byte] = Complement(shown);
      if (rna && absl::ascii_toupper(shown) == 'A') minus_[byte] += 'U' - 'T';
    }
  }

  void Begin() override {
    output_.Write("seqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched\n");
  }

  void Print(const v1::MatchBatch& batch) override {
    WriteRows(batch, Escaping::kField, columns_.size(), output_,
              [&](RowWriter& writer, const MatchRow& row) {
                writer.Record(row).Text(columns_).Strand(row).Text("\t");
                writer.Number(row.start + 1).Text("\t").Number(row.end).Text("\t");
                // The bytes that came are the first on the plus strand, so the last on the other.
                if (IsCut(row) && row.minus) writer.Text(kEllipsis);
                writer.Escaped(OnItsStrand(row), Escaping::kField);
                if (IsCut(row) && !row.minus) writer.Text(kEllipsis);
              });
  }

 private:
  std::string_view OnItsStrand(const MatchRow& row) {
    const std::array<char, 256>& shown = row.minus ? minus_ : plus_;
    text_.assign(row.text);
    for (char& byte : text_) byte = shown[static_cast<uint8_t>(byte)];
    if (row.minus) std::reverse(text_.begin(), text_.end());
    return text_;
  }

  Output& output_;
  std::string columns_;  // The same in every row: the pattern's name and the pattern.
  // What to show for each byte of the text, on either strand.
  std::array<char, 256> plus_;
  std::array<char, 256> minus_;
  std::string text_;
};

}  // namespace

std::unique_ptr<Printer> MakeMatchPrinter(const PrintOptions& options, Output& output) {
  switch (options.format) {
    case RowFormat::kBed:
      return std::make_unique<BedPrinter>(options.pattern, output);
    case RowFormat::kJsonl:
      return std::make_unique<JsonlPrinter>(output);
    case RowFormat::kSeqkit:
      return std::make_unique<SeqkitPrinter>(options, output);
    case RowFormat::kTsv:
      break;
  }
  return std::make_unique<TsvPrinter>(output);
}

}  // namespace mpcmatch
