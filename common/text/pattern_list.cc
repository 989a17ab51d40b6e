#include "common/text/pattern_list.h"

#include <algorithm>
#include <utility>

#include "common/base/utf8.h"
#include "common/text/encoding.h"
#include "common/text/file_source.h"
#include "common/text/list_kind.h"
#include "common/text/list_readers.h"
#include "common/text/pattern_source.h"

namespace mpcmatch {
namespace {

absl::Status TooMuchPatternText() {
  return absl::InvalidArgumentError(Cat("the patterns are past the limit of ",
                                        FormatSize(kMaxPatternSize),
                                        " in all; split them over several searches"));
}

// The decoded text of a list, which may have `limit` bytes.
absl::StatusOr<Spool::Contents> LoadListText(const std::string& path,
                                             const PatternFileOptions& options, uint64_t limit) {
  const absl::Status too_large = Annotate(TooMuchPatternText(), path);
  const ReadContext context{.on_warning = options.on_warning};
  MPC_ASSIGN_OR_RETURN(std::unique_ptr<Source> source, OpenFileSource(path, context));
  MPC_ASSIGN_OR_RETURN(source, DecodePatternSource(std::move(source), options.encoding));
  MPC_ASSIGN_OR_RETURN(Spool::Contents text, CollectBytes(*source, limit, too_large));
  if (options.encoding.empty() || text.bytes.size() <= kHeadSize) return text;

  // Only the head was tested for UTF-8, and a long list may have its first accent far below it.
  if (IsValidUtf8(text.bytes)) return text;
  MPC_ASSIGN_OR_RETURN(
      source, Decode(std::make_unique<MemorySource>(path, context, text.bytes), options.encoding));
  return CollectBytes(*source, limit, too_large);
}

absl::StatusOr<ListEntries> ReadListEntries(const ListFile& file) {
  MPC_ASSIGN_OR_RETURN(const ListKind kind, DetectListKind(file));
  if (kind == ListKind::kFasta) return ReadFastaList(file);
  return kind == ListKind::kTable ? ReadTableList(file) : ReadPlainList(file);
}

// Excel saves CSV in a code page, and code pages are never guessed. Raw text may hold any bytes, so
// its patterns may too.
void WarnOfCodePage(const ListFile& file, const ListEntries& entries) {
  for (size_t i = 0; i < entries.patterns.size(); ++i) {
    for (const std::string_view text :
         {entries.Name(i), file.options.raw_text ? "" : entries.patterns[i]}) {
      if (IsValidUtf8(text)) continue;
      file.Warn(entries.lines[i], Cat(Quote(text),
                                      " is not valid UTF-8, and is taken as it is; save the list "
                                      "as UTF-8, or name its code page with --encoding"));
      return;
    }
  }
}

}  // namespace

absl::Status PatternList::Add(std::string_view pattern) {
  if (size() == kMaxPatterns) return TooManyPatterns();
  if (pattern.size() > kMaxPatternSize - text_size_) return TooMuchPatternText();
  patterns_.emplace_back(*added_.emplace_back(std::make_unique<const std::string>(pattern)));
  text_size_ += pattern.size();
  return absl::OkStatus();
}

absl::Status PatternList::Read(const std::string& path, const PatternFileOptions& options) {
  MPC_ASSIGN_OR_RETURN(const Spool::Contents text,
                       LoadListText(path, options, kMaxPatternSize - text_size_));
  const ListFile file{
      .path = path, .options = options, .text = text, .room = kMaxPatterns - size()};
  const bool is_utf8 = IsValidUtf8(text.bytes);
  MPC_ASSIGN_OR_RETURN(ListEntries entries, ReadListEntries(file));
  if (entries.patterns.empty()) {
    return absl::InvalidArgumentError(Cat(
        path, ": the list has no pattern; put one on each line, or in each row below a header"));
  }
  if (!is_utf8) WarnOfCodePage(file, entries);

  const size_t first = size();
  std::vector<std::string_view> patterns = std::exchange(entries.patterns, {});
  if (patterns_.empty()) {
    patterns_ = std::move(patterns);
  } else {
    patterns_.insert(patterns_.end(), patterns.begin(), patterns.end());
  }
  parts_.push_back({.path = path, .first = first, .entries = std::move(entries)});
  text_size_ += text.bytes.size();
  return absl::OkStatus();
}

std::string_view PatternList::Name(size_t index) const {
  const Part* part = PartOf(index);
  const std::string_view name = part == nullptr ? "" : part->entries.Name(index - part->first);
  return name.empty() ? patterns_[index] : name;
}

std::string PatternList::Origin(size_t index) const {
  const Part* part = PartOf(index);
  return part == nullptr ? "" : ListPlace(part->path, part->entries.lines[index - part->first]);
}

const PatternList::Part* PatternList::PartOf(size_t index) const {
  const auto next = std::ranges::upper_bound(parts_, index, {}, &Part::first);
  if (next == parts_.begin()) return nullptr;
  const Part& part = *std::prev(next);
  return index - part.first < part.entries.lines.size() ? &part : nullptr;
}

}  // namespace mpcmatch
