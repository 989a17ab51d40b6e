#include "mpcctl/arguments/search_target.h"

#include <algorithm>
#include <filesystem>

#include "common/api/formats.h"

namespace mpcmatch {
namespace {

// A scan for so few patterns takes less time than opening and reading small files does.
constexpr size_t kQuickPatterns = 100;
constexpr size_t kManyFiles = 1000;

}  // namespace

absl::Status SearchTarget::Open(Client* client, size_t threads) {
  client_ = client;
  if (arguments_.Has(flag::kDataset)) return absl::OkStatus();
  const bool fastx = flags_.print_options.format == RowFormat::kFastx;
  const bool needs_format = SearchPatterns::NeedsFormat(arguments_, flags_);
  const InputOptions options{.hints = {.binary_pattern = flags_.request.syntax() == v1::SYNTAX_HEX,
                                       .pattern_has_nul = patterns_.HaveNul(),
                                       .wants_sequences = fastx || arguments_.Has(flag::kIupac) ||
                                                          arguments_.Has(flag::kStrand)},
                             .keep_empty = flags_.request.invert(),
                             .copy_sequences = fastx,
                             .may_want_sequences = needs_format || patterns_.MayBeSequences(),
                             .compare_formats = needs_format,
                             .threads = threads};
  MPC_ASSIGN_OR_RETURN(files_, TextSource::Open(arguments_, flags_.paths, options));
  flags_.request.set_format(files_->format());
  flags_.request.set_block_size(files_->block_size);
  if (arguments_.Has(flag::kFiles) && files_->inputs.is_one_file()) flags_.request.set_limit(1);
  if (!flags_.WantsNoMatch()) return absl::OkStatus();
  // Nothing will be read, so a path that is missing has to be noticed here.
  for (const std::string& path : flags_.paths) {
    MPC_RETURN_IF_ERROR(Inputs::Open({path}, {.format = TextFormat::kRaw}).status());
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::Format> SearchTarget::FindFormat() const {
  if (files_) return files_->format();
  MPC_ASSIGN_OR_RETURN(const v1::ListDatasetsResponse list, client_->ListDatasets());
  for (const v1::Dataset& dataset : list.datasets()) {
    if (dataset.name() == flags_.request.dataset()) return dataset.format();
  }
  return v1::FORMAT_UNSPECIFIED;  // The search reports the missing dataset.
}

absl::StatusOr<bool> SearchTarget::IsAllRaw() const {
  if (files_ && files_->inputs.formats_differ()) return false;
  MPC_ASSIGN_OR_RETURN(const v1::Format format, FindFormat());
  return format == v1::FORMAT_RAW || format == v1::FORMAT_UNSPECIFIED;
}

// Among files of lines, the others are listed by name as usual.
absl::Status SearchTarget::CheckContext() const {
  if (!flags_.print_options.groups_lines || (files_ && !files_->inputs.has_one_format())) {
    return absl::OkStatus();
  }
  MPC_ASSIGN_OR_RETURN(const v1::Format format, FindFormat());
  if (format == v1::FORMAT_LINES || format == v1::FORMAT_UNSPECIFIED) return absl::OkStatus();
  return arguments_.Forbid({&flag::kAfter, &flag::kBefore, &flag::kContext},
                           "needs a text of lines; drop it, or read the text with --format lines");
}

// The server knows only sections, which in FASTA and FASTQ are not files.
absl::Status SearchTarget::PrepareNaming() {
  Naming& naming = flags_.print_options.naming;
  const RowFormat rows = flags_.print_options.format;
  const bool by_file = flags_.request.count_by() == v1::COUNT_BY_SECTION;
  const bool shows_file =
      naming.with_file || rows == RowFormat::kJsonl || rows == RowFormat::kFastx;
  if (!by_file && !shows_file) return absl::OkStatus();
  if (files_) {
    if (flags_.PrintsRows() && flags_.request.count_by() != v1::COUNT_BY_PATTERN)
      origins_ = std::make_unique<SequenceOrigins>();
    naming.origins = origins_.get();
    return absl::OkStatus();
  }
  MPC_ASSIGN_OR_RETURN(const v1::Format format, FindFormat());
  naming.files_unknown = IsOfSequences(format);
  if (!naming.files_unknown || !(by_file || naming.with_file)) return absl::OkStatus();
  return absl::InvalidArgumentError(
      Cat("a dataset of sequences does not keep the names of its files; ",
          by_file ? "use --count-by record or --records" : "give -H to mpcctl load",
          ", or search the files"));
}

bool SearchTarget::IsMostlyOpeningFiles() const {
  const auto is_folder = [](const std::string& path) {
    std::error_code ignored;
    return std::filesystem::is_directory(path, ignored);
  };
  return patterns_.names().size() <= kQuickPatterns &&
         (flags_.paths.size() >= kManyFiles || std::ranges::any_of(flags_.paths, is_folder));
}

}  // namespace mpcmatch
