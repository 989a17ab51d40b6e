#include "mpcctl/text_source.h"

#include <unistd.h>

#include <algorithm>
#include <utility>

#include "common/block/block.h"
#include "mpcctl/output.h"

namespace mpcmatch {
namespace {

// Counts sections as the server does, which keeps none that is empty.
class SectionCounter final : public TextSink {
 public:
  explicit SectionCounter(TextSink& sink) : sink_(sink) {}

  absl::Status StartSection(std::string_view name) override {
    is_empty_ = true;
    return sink_.StartSection(name);
  }

  absl::Status Append(std::string_view bytes) override {
    if (!bytes.empty() && std::exchange(is_empty_, false)) ++sections_;
    return sink_.Append(bytes);
  }

  uint64_t sections() const { return sections_; }

 private:
  TextSink& sink_;
  uint64_t sections_ = 0;
  bool is_empty_ = false;  // The current section.
};

}  // namespace

absl::StatusOr<TextSource> TextSource::Open(const Arguments& arguments,
                                            std::vector<std::string> paths) {
  MPC_ASSIGN_OR_RETURN(const uint64_t block_size,
                       arguments.Size(flag::kBlockSize, 1, kMaxBlockSize));
  InputOptions options = {
      .format = ParseTextFormat(arguments.Text(flag::kFormat)),
      .encoding = arguments.Text(flag::kEncoding),
      .decompress = !arguments.Has(flag::kNoDecompress),
      .filter = {arguments.Values(flag::kInclude), arguments.Values(flag::kExclude)}};
  if (options.format == TextFormat::kRaw) {
    MPC_RETURN_IF_ERROR(arguments.Forbid(
        {&flag::kEncoding}, "cannot be combined with --format raw, which decodes nothing"));
  }
  const bool typed = ReadsStandardInput(paths) && isatty(STDIN_FILENO) == 1;
  MPC_ASSIGN_OR_RETURN(Inputs inputs, Inputs::Open(std::move(paths), std::move(options)));
  return TextSource(std::move(inputs), block_size, typed);
}

v1::Format TextSource::format() const {
  switch (inputs_.format()) {
    case TextFormat::kLines:
      return v1::FORMAT_LINES;
    case TextFormat::kFasta:
      return v1::FORMAT_FASTA;
    case TextFormat::kFastq:
      return v1::FORMAT_FASTQ;
    case TextFormat::kRaw:
      break;
  }
  return v1::FORMAT_RAW;
}

TextWriter TextSource::Writer(ProgressBar& bar, std::string_view label) {
  return [this, &bar, label = std::string(label)](TextSink& sink) {
    InputCallbacks callbacks = {.on_warning = PrintWarning};
    if (bar.enabled() && !typed_) {
      bar.Start(inputs_.size());
      callbacks.on_progress = [&](uint64_t consumed) { bar.Update(label, consumed); };
    }
    if (!file_starts_) return inputs_.Read(sink, callbacks);
    SectionCounter counter(sink);
    callbacks.on_file = [&](std::string_view name) {
      file_starts_->push_back({std::string(name), counter.sections()});
    };
    return inputs_.Read(counter, callbacks);
  };
}

bool ReadsStandardInput(const std::vector<std::string>& paths) {
  return paths.empty() || std::ranges::find(paths, "-") != paths.end();
}

void PrintWarning(std::string_view message) {
  EraseProgressBar();
  PrintMessage(Cat("warning: ", message));
}

}  // namespace mpcmatch
