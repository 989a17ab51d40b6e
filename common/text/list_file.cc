#include "common/text/list_file.h"

#include "common/block/text_sink.h"

namespace mpcmatch {

std::string ListPlace(std::string_view path, uint64_t line) { return Cat(path, ": line ", line); }

absl::Status TooManyPatterns() {
  return absl::InvalidArgumentError(Cat("the patterns are past the limit of ", kMaxPatterns,
                                        " in all; split them over several searches"));
}

absl::Status ListFile::Error(uint64_t line, std::string_view message) const {
  return absl::InvalidArgumentError(Cat(ListPlace(path, line), ": ", message));
}

void ListFile::Warn(uint64_t line, std::string_view message) const {
  if (options.on_warning) options.on_warning(Cat(ListPlace(path, line), ": ", message));
}

absl::Status ListFile::CheckRoom(size_t count, uint64_t line) const {
  return count < room ? absl::OkStatus() : Annotate(TooManyPatterns(), ListPlace(path, line));
}

std::string_view ListEntries::Name(size_t index) const {
  if (name_ends.empty()) return {};
  const uint32_t start = index == 0 ? 0 : name_ends[index - 1];
  return names.bytes.substr(start, name_ends[index] - start);
}

absl::Status ListBuilder::Start(std::string_view name, uint64_t line) {
  MPC_RETURN_IF_ERROR(EndEntry());
  if (name.size() > kMaxNameSize) {
    return file_.Error(line, Cat("the name ", Quote(name), " is past the limit of ",
                                 FormatSize(kMaxNameSize), "; shorten it"));
  }
  name_ = name;
  line_ = line;
  return absl::OkStatus();
}

absl::Status ListBuilder::EndEntry() {
  if (line_ == 0) return absl::OkStatus();
  if (patterns_.size() == (pattern_ends_.empty() ? 0 : pattern_ends_.back())) {
    if (skipped_++ == 0) {
      first_skipped_name_ = name_;
      first_skipped_line_ = line_;
    }
    return absl::OkStatus();
  }
  MPC_RETURN_IF_ERROR(file_.CheckRoom(pattern_ends_.size(), line_));
  MPC_RETURN_IF_ERROR(names_.Append(name_));
  pattern_ends_.push_back(patterns_.size());
  entries_.name_ends.push_back(names_.size());
  entries_.lines.push_back(line_);
  return absl::OkStatus();
}

absl::StatusOr<ListEntries> ListBuilder::Finish(std::string_view cure) && {
  MPC_RETURN_IF_ERROR(EndEntry());
  if (skipped_ > 0) {
    const std::string fault = Cat(Quote(first_skipped_name_), " has no pattern");
    if (pattern_ends_.empty()) return file_.Error(first_skipped_line_, Cat(fault, "; ", cure));
    const std::string others = skipped_ == 1 ? "" : Cat(", with ", skipped_ - 1, " more like it");
    file_.Warn(first_skipped_line_, Cat(fault, " and is skipped", others, "; ", cure));
  }
  if (file_.text.mapping != nullptr) file_.text.mapping->Evict(file_.text.bytes);

  MPC_ASSIGN_OR_RETURN(entries_.names, std::move(names_).Finish());
  MPC_ASSIGN_OR_RETURN(const Spool::Contents patterns, std::move(patterns_).Finish());
  entries_.storage = patterns.storage;
  entries_.patterns.reserve(pattern_ends_.size());
  uint32_t start = 0;
  for (const uint32_t end : pattern_ends_) {
    entries_.patterns.push_back(patterns.bytes.substr(start, end - start));
    start = end;
  }
  return std::move(entries_);
}

}  // namespace mpcmatch
