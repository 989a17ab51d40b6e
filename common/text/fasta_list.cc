#include <algorithm>

#include "common/text/list_readers.h"
#include "common/text/readers.h"
#include "common/text/text_lines.h"

namespace mpcmatch {
namespace {

bool IsAllLetters(std::string_view text) {
  // Setting this bit turns a capital into its small letter.
  constexpr uint8_t kLowerCase = 0x20;
  return std::ranges::all_of(
      text, [](char byte) { return static_cast<uint8_t>((byte | kLowerCase) - 'a') < 26; });
}

// Serves the text of a list, and knows which line its reader has reached.
class FastaListSource final : public Source {
 public:
  FastaListSource(const ListFile& file, const ReadContext& context)
      : Source(file.path, context), text_(file.text) {}

  // Takes the first records for as long as each is a header and one line of letters. Long lists of
  // k-mers are written so, and the general reader spends more on starting a record than on its
  // bytes. REQUIRES: nothing has been read yet.
  absl::Status TakeTidyRecords(ListBuilder& builder) {
    std::string_view rest = text_.bytes;
    while (rest.starts_with('>')) {
      const std::string_view header = TakeLine(rest).substr(1);
      const std::string_view name = header.substr(0, FindSpace(header));
      const std::string_view sequence = TakeLine(rest);
      if (name.empty() || !IsAllLetters(sequence) || !(rest.empty() || rest.front() == '>')) break;
      MPC_RETURN_IF_ERROR(builder.Start(name, line_));
      MPC_RETURN_IF_ERROR(builder.Append(sequence));
      line_ += 2;
      served_ = text_.bytes.size() - rest.size();
      Pass(served_);
    }
    return absl::OkStatus();
  }

  // REQUIRES: the reader is not between the CR and the LF of one line end.
  uint64_t Line() {
    const size_t offset = served_ - Peek(0).size();
    line_ += CountLineEnds(text_.bytes.substr(passed_, offset - passed_));
    Pass(offset);
    return line_;
  }

 private:
  absl::StatusOr<std::string_view> Produce() override {
    const std::string_view part = text_.bytes.substr(served_, context().buffer_size);
    served_ += part.size();
    return part;
  }

  // The patterns are copied, so the text before `offset` need not stay in memory too.
  void Pass(size_t offset) {
    passed_ = offset;
    if (text_.mapping == nullptr || passed_ - evicted_ < 4 * kMiB) return;
    text_.mapping->Evict(text_.bytes.substr(evicted_, passed_ - evicted_));
    evicted_ = passed_;
  }

  const Spool::Contents& text_;
  size_t served_ = 0;
  size_t passed_ = 0;  // The offset that line_ belongs to.
  size_t evicted_ = 0;
  uint64_t line_ = 1;
};

class FastaListSink final : public TextSink {
 public:
  FastaListSink(FastaListSource& source, ListBuilder& builder)
      : source_(source), builder_(builder) {}

  absl::Status StartSection(std::string_view name) override {
    return builder_.Start(name, source_.Line());
  }
  absl::Status Append(std::string_view bytes) override { return builder_.Append(bytes); }

 private:
  FastaListSource& source_;
  ListBuilder& builder_;
};

}  // namespace

absl::StatusOr<ListEntries> ReadFastaList(const ListFile& file) {
  const ReadContext context{.on_warning = file.options.on_warning};
  FastaListSource source(file, context);
  ListBuilder builder(file);
  MPC_RETURN_IF_ERROR(source.TakeTidyRecords(builder));
  FastaListSink sink(source, builder);
  MPC_RETURN_IF_ERROR(ReadFasta(source, sink));
  return std::move(builder).Finish("put a sequence below the header, or remove it");
}

}  // namespace mpcmatch
