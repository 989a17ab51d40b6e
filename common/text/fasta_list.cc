#include <algorithm>
#include <cstring>
#include <optional>

#include "common/text/list_readers.h"
#include "common/text/readers.h"
#include "common/text/text_lines.h"

namespace mpcmatch {
namespace {

// Serves the text of a list, and knows which line its reader has reached.
class LineCountingSource final : public Source {
 public:
  LineCountingSource(const ListFile& file, const ReadContext& context)
      : Source(file.path, context), text_(file.text) {}

  // REQUIRES: the reader is not between the CR and the LF of one line end.
  uint64_t Line() {
    const size_t offset = served_ - Peek(0).size();
    line_ += CountLineEnds(text_.bytes.substr(counted_, offset - counted_));
    counted_ = offset;
    // The patterns are copied, so the text that has been counted need not stay in memory too.
    if (text_.mapping != nullptr && counted_ - evicted_ >= 4 * kMiB) {
      text_.mapping->Evict(text_.bytes.substr(evicted_, counted_ - evicted_));
      evicted_ = counted_;
    }
    return line_;
  }

 private:
  absl::StatusOr<std::string_view> Produce() override {
    const std::string_view part = text_.bytes.substr(served_, context().buffer_size);
    served_ += part.size();
    return part;
  }

  const Spool::Contents& text_;
  size_t served_ = 0;
  size_t counted_ = 0;
  size_t evicted_ = 0;
  uint64_t line_ = 1;
};

class FastaListSink final : public RecordSink {
 public:
  FastaListSink(LineCountingSource& source, ListBuilder& builder)
      : source_(source), builder_(builder) {}

  absl::Status StartSection(std::string_view name) override {
    return builder_.Start(name, source_.Line());
  }
  absl::Status Append(std::string_view bytes) override { return builder_.Append(bytes); }

 private:
  LineCountingSource& source_;
  ListBuilder& builder_;
};

// Whether all bytes are from 0x40 to 0x7F. The letters are there, and nothing that FASTA gives a
// meaning to. Only the top two bits matter, so eight bytes are tested at once.
bool NeedsNoCleaning(std::string_view line) {
  constexpr uint64_t kEachByte = 0x0101'0101'0101'0101;
  uint64_t faults = 0;
  for (; line.size() >= sizeof(uint64_t); line.remove_prefix(sizeof(uint64_t))) {
    uint64_t word = 0;
    std::memcpy(&word, line.data(), sizeof(word));
    faults |= word ^ (0x40 * kEachByte);
  }
  for (const uint8_t byte : line) faults |= byte ^ 0x40;
  return (faults & (0xC0 * kEachByte)) == 0;
}

// Reads a list in which every record is a header and one line that needs no cleaning, and
// gives nothing for any other. Long lists of k-mers are written so, and their patterns can stay
// where they are in the text.
std::optional<ListEntries> ReadTidyFasta(const ListFile& file) {
  ListEntries entries{.storage = file.text.storage};
  std::string_view rest = file.text.bytes;
  const size_t most = std::min(file.room, CountLineEnds(rest) / 2 + 1);
  entries.patterns.reserve(most);
  entries.lines.reserve(most);
  entries.name_ends.reserve(most);
  const auto names = std::make_shared<std::string>();
  for (uint32_t line = 1; rest.starts_with('>'); line += 2) {
    const std::string_view header = TakeLine(rest).substr(1);
    const std::string_view name = header.substr(0, FindSpace(header));
    const std::string_view sequence = TakeLine(rest);
    if (name.empty() || name.size() > kMaxNameSize || entries.patterns.size() == file.room) {
      return std::nullopt;
    }
    if (sequence.empty() || !NeedsNoCleaning(sequence)) return std::nullopt;
    entries.patterns.push_back(sequence);
    entries.lines.push_back(line);
    entries.name_ends.push_back(names->append(name).size());
  }
  if (!std::ranges::all_of(rest, IsSpace)) return std::nullopt;
  entries.names = {.bytes = *names, .storage = names};
  return entries;
}

}  // namespace

absl::StatusOr<ListEntries> ReadFastaList(const ListFile& file) {
  if (std::optional<ListEntries> entries = ReadTidyFasta(file)) return *std::move(entries);

  const ReadContext context{.on_warning = file.options.on_warning};
  LineCountingSource source(file, context);
  ListBuilder builder(file);
  FastaListSink sink(source, builder);
  MPC_RETURN_IF_ERROR(ReadFasta(source, sink, Digits::kKeep));
  return std::move(builder).Finish("put a sequence below the header, or remove it");
}

}  // namespace mpcmatch
