// Turns the matches of a search into rows. docs/commands.md describes each form.
#pragma once

#include <cstddef>
#include <memory>
#include <string_view>

#include "mpcctl/output/output.h"
#include "mpcctl/output/pattern_names.h"
#include "mpcctl/output/section_name.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// In the order of the choices of --output.
enum class RowFormat { kTsv, kBed, kJsonl, kSeqkit, kFastx };

// The bytes of a match or a pattern that a row shows unless more are asked for.
inline constexpr size_t kDefaultTextLimit = 80;
// The most that the API sends.
inline constexpr size_t kMaxTextLimit = kMiB;

struct PrintOptions {
  RowFormat format = RowFormat::kTsv;
  PatternNames patterns;  // What it refers to must outlive the printer.
  Naming naming;
  bool lower_case = false;    // For kSeqkit: the pattern and the match, as under seqkit's -i.
  bool terminal = false;      // For records: a person reads them, not a program.
  bool color = false;         // For records.
  bool groups_lines = false;  // For records: put `--` between lines that are not neighbours.
  bool names_only = false;    // For counts: leave out the number.
};

// Writes to an Output, which must outlive it. Flushing is left to the caller.
class Printer {
 public:
  virtual ~Printer() = default;

  // Called once, before any match.
  virtual void Begin() {}
  // REQUIRES: CheckBatch has passed the batch.
  virtual void Print(const v1::MatchBatch& /*batch*/) {}
  virtual void Continue(const v1::LinePart& /*part*/) {}
  // Fails if the batch is malformed.
  virtual absl::Status PrintCounts(const v1::CountBatch& /*batch*/) { return absl::OkStatus(); }
  // Called once the answer is complete.
  virtual void End() {}
};

// A row for each match. REQUIRES: not kFastx.
std::unique_ptr<Printer> MakeMatchPrinter(const PrintOptions& options, Output& output);

// A row for each record: its name, and for a line its text. REQUIRES: kTsv or kJsonl.
std::unique_ptr<Printer> MakeRecordPrinter(const PrintOptions& options, Output& output);

// Each record as FASTA or FASTQ, from the copies that `options.naming.origins` has.
std::unique_ptr<Printer> MakeFastxPrinter(const PrintOptions& options, Output& output);

// Fails if the columns of a batch from the network do not fit together, or do not fit a search
// for so many `patterns`.
absl::Status CheckBatch(const v1::MatchBatch& batch, size_t patterns);

absl::Status MalformedBatch();

}  // namespace mpcmatch
