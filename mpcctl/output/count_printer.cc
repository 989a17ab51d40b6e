#include "mpcctl/output/count_printer.h"

#include <algorithm>
#include <utility>

#include "mpcctl/output/escape.h"

namespace mpcmatch {
namespace {

class CountPrinter final : public Printer {
 public:
  CountPrinter(const PrintOptions& options, v1::CountBy by, Output& output)
      : json_(options.format == RowFormat::kJsonl),
        names_only_(options.names_only),
        by_(by),
        patterns_(options.patterns),
        origins_(options.naming.origins),
        name_(options.naming, json_ ? Escaping::kJson : Escaping::kField),
        output_(output) {}

  absl::Status PrintCounts(const v1::CountBatch& batch) override {
    if (!IsSound(batch)) return MalformedBatch();
    for (int i = 0; i < batch.counts_size(); ++i) {
      if (by_ == v1::COUNT_BY_PATTERN) {
        WriteRow("pattern", patterns_.Name(batch.indexes(i)), batch.counts(i));
      } else if (by_ == v1::COUNT_BY_RECORD) {
        const std::string line = batch.lines().empty() ? "" : Cat(":", batch.lines(i));
        name_.Set(batch.indexes(i), batch.names(i));
        WriteKey("record");
        output_.Write(Cat(name_.record(), line));
        WriteCount(batch.counts(i), name_.file_field());
      } else if (FileName file =
                     origins_ != nullptr ? origins_->FileOf(batch.indexes(i)) : nullptr) {
        AddToFile(std::move(file), batch.counts(i));
      } else {
        End();
        WriteRow("file", batch.names(i), batch.counts(i));
      }
    }
    return absl::OkStatus();
  }

  void End() override {
    if (file_ != nullptr && !names_only_) WriteRow("file", *file_, file_count_);
    file_ = nullptr;
    file_count_ = 0;
  }

 private:
  bool IsSound(const v1::CountBatch& batch) const {
    const int rows = batch.counts_size();
    if (batch.indexes_size() != rows) return false;
    if (by_ == v1::COUNT_BY_PATTERN) {
      return std::ranges::all_of(batch.indexes(),
                                 [this](uint64_t i) { return i < patterns_.size(); });
    }
    return batch.names_size() == rows && (batch.lines().empty() || batch.lines_size() == rows);
  }

  void AddToFile(FileName file, uint64_t count) {
    if (file != file_) {
      End();
      file_ = std::move(file);
      if (names_only_) WriteRow("file", *file_, 0);
    }
    file_count_ += count;
  }

  void WriteRow(std::string_view kind, std::string_view name, uint64_t count) {
    WriteKey(kind);
    output_.WriteEscaped(name, json_ ? Escaping::kJson : Escaping::kField);
    WriteCount(count, "");
  }

  void WriteKey(std::string_view kind) {
    if (json_) output_.Write(Cat("{\"", kind, "\":\""));
  }

  // Ends the name before it, and the row.
  void WriteCount(uint64_t count, std::string_view more_fields) {
    if (json_) output_.Write("\"");
    if (!names_only_) output_.Write(Cat(json_ ? ",\"count\":" : "\t", count, more_fields));
    output_.Write(json_ ? "}\n" : "\n");
  }

  const bool json_;
  const bool names_only_;
  const v1::CountBy by_;
  const PatternNames patterns_;
  const SequenceOrigins* const origins_;
  SectionName name_;
  Output& output_;
  FileName file_;  // The one whose sections are being added up.
  uint64_t file_count_ = 0;
};

}  // namespace

std::unique_ptr<Printer> MakeCountPrinter(const PrintOptions& options, v1::CountBy by,
                                          Output& output) {
  return std::make_unique<CountPrinter>(options, by, output);
}

}  // namespace mpcmatch
