#include "mpcctl/output/printer.h"

namespace mpcmatch {
namespace {

// That of seqkit and samtools.
constexpr size_t kFastaLineWidth = 60;

class FastxPrinter final : public Printer {
 public:
  FastxPrinter(const PrintOptions& options, Output& output)
      : origins_(*options.naming.origins), terminal_(options.terminal), output_(output) {}

  void Print(const v1::MatchBatch& batch) override {
    for (const uint64_t section : batch.sections()) WriteRecord(origins_.CopyOf(section));
  }

 private:
  void WriteRecord(std::string_view copy) {
    const bool wraps = copy.starts_with('>');
    if (!wraps && !terminal_) return output_.Write(copy);
    for (size_t width = copy.size(); !copy.empty(); width = wraps ? kFastaLineWidth : copy.size()) {
      std::string_view line = copy.substr(0, width);
      line = line.substr(0, line.find('\n'));
      WriteLine(line);
      copy.remove_prefix(line.size());
      if (copy.starts_with('\n')) copy.remove_prefix(1);
    }
  }

  void WriteLine(std::string_view line) {
    if (terminal_) {
      output_.WriteEscaped(line, Escaping::kTerminalLine);
    } else {
      output_.Write(line);
    }
    output_.Write("\n");
  }

  const SequenceOrigins& origins_;
  const bool terminal_;
  Output& output_;
};

}  // namespace

std::unique_ptr<Printer> MakeFastxPrinter(const PrintOptions& options, Output& output) {
  return std::make_unique<FastxPrinter>(options, output);
}

}  // namespace mpcmatch
