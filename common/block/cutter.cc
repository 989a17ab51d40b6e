#include "common/block/cutter.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "common/block/limits.h"

namespace mpcmatch {
namespace {

// Names are held with their block, so there is a limit to them even where the text is short.
constexpr uint64_t kMaxNamesPerBlock = 256 * kMiB;

using TextBuffer = std::unique_ptr<char, decltype(&std::free)>;

TextBuffer AllocateText(size_t size) {
  // Faulting in small pages one by one takes longer than filling them.
  constexpr size_t kHugePage = 2 * kMiB;
  if (size < kHugePage) return {static_cast<char*>(std::malloc(size)), std::free};
  const size_t rounded = (size + kHugePage - 1) / kHugePage * kHugePage;
  TextBuffer buffer(static_cast<char*>(std::aligned_alloc(kHugePage, rounded)), std::free);
  madvise(buffer.get(), rounded, MADV_HUGEPAGE);
  return buffer;
}

absl::Status EndCopy(const Mapping& mapping, std::string_view copied) {
  absl::Status status = mapping.Check();
  mapping.Evict(copied);
  return status;
}

}  // namespace

// The block being filled. It is sent on only when the byte after it has been seen.
struct BlockCutter::Draft {
  std::string_view text;  // In `mapping` if that is set, and else in `buffer`.
  std::shared_ptr<const Mapping> mapping;
  TextBuffer buffer{nullptr, std::free};
  std::vector<Label> labels;
  std::string names;
};

BlockCutter::BlockCutter(const Options& options, Emit emit)
    : options_(options),
      most_blocks_(options.stored_before ? kMaxBlocks : MostBlocksOfNewText(options.block_size)),
      emit_(std::move(emit)),
      draft_(std::make_shared<Draft>()) {}

BlockCutter::~BlockCutter() = default;

absl::Status BlockCutter::StartSection(std::string_view name) {
  if (name.size() > kMaxNameSize) {
    return absl::InvalidArgumentError(
        Cat("the record name ", Quote(name), " is past the limit of ", FormatSize(kMaxNameSize)));
  }
  next_name_ = name;
  section_waits_ = true;
  ++totals_.sections;
  return options_.keep_empty ? OpenSection() : absl::OkStatus();
}

absl::Status BlockCutter::Append(std::string_view bytes) { return AppendMapped(nullptr, bytes); }

absl::Status BlockCutter::AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                                       std::string_view bytes) {
  if (bytes.empty()) return absl::OkStatus();
  if (totals_.sections == 0 && !options_.continues_section) {
    return absl::InvalidArgumentError("text came before the start of the first section");
  }
  if (section_waits_) MPC_RETURN_IF_ERROR(OpenSection());
  return AddText(bytes, mapping);
}

absl::Status BlockCutter::OpenSection() {
  section_waits_ = false;
  if (totals_.size > 0 || !draft_->labels.empty()) {
    const char last = draft_->text.empty() ? '\0' : draft_->text.back();
    MPC_RETURN_IF_ERROR(AddText(BreakAfter(last, options_.lines), nullptr));
  }
  if (draft_->names.size() + next_name_.size() > kMaxNamesPerBlock) {
    return absl::InvalidArgumentError(Cat("the record names in one block are past the limit of ",
                                          FormatSize(kMaxNamesPerBlock),
                                          "; use a smaller --block-size"));
  }
  draft_->names += next_name_;
  draft_->labels.push_back({.start = static_cast<uint32_t>(draft_->text.size()),
                            .name_end = static_cast<uint32_t>(draft_->names.size())});
  return absl::OkStatus();
}

absl::Status BlockCutter::AddText(std::string_view bytes,
                                  const std::shared_ptr<const Mapping>& mapping) {
  totals_.size += bytes.size();
  MPC_RETURN_IF_ERROR(CheckBlockCount(totals_.size, options_.block_size, most_blocks_));
  while (!bytes.empty()) {
    if (draft_->text.size() == options_.block_size)
      MPC_RETURN_IF_ERROR(Flush(bytes.front() == '\n'));
    const std::string_view part = bytes.substr(0, options_.block_size - draft_->text.size());
    if (mapping != nullptr && draft_->text.empty()) {
      draft_->text = part;
      draft_->mapping = mapping;
    } else {
      MPC_RETURN_IF_ERROR(Copy(part));
      if (mapping != nullptr) MPC_RETURN_IF_ERROR(EndCopy(*mapping, part));
    }
    bytes.remove_prefix(part.size());
  }
  return absl::OkStatus();
}

absl::Status BlockCutter::Copy(std::string_view bytes) {
  Draft& draft = *draft_;
  if (draft.buffer == nullptr) draft.buffer = AllocateText(options_.block_size);
  if (draft.buffer == nullptr) {
    return absl::ResourceExhaustedError(Cat("there is no memory for a block of ",
                                            FormatSize(options_.block_size),
                                            "; use a smaller --block-size"));
  }
  if (draft.mapping != nullptr) {
    std::ranges::copy(draft.text, draft.buffer.get());
    MPC_RETURN_IF_ERROR(EndCopy(*std::exchange(draft.mapping, nullptr), draft.text));
  }
  std::memcpy(draft.buffer.get() + draft.text.size(), bytes.data(), bytes.size());
  draft.text = {draft.buffer.get(), draft.text.size() + bytes.size()};
  return absl::OkStatus();
}

absl::Status BlockCutter::Flush(bool line_feed_follows) {
  {
    const Block block{
        .text = draft_->text,
        .labels = draft_->labels,
        .names = draft_->names,
        .lines = options_.lines,
        .splits_crlf = options_.lines && line_feed_follows && draft_->text.back() == '\r',
        .storage = draft_,
        .evictable = draft_->mapping};
    if (blocks_ < 4 || blocks_ % 16 == 0) AddSample(draft_->text, totals_.histogram);
    ++blocks_;
    MPC_RETURN_IF_ERROR(emit_(block));
    block.Evict();
  }
  const bool buffer_kept = draft_.use_count() > 1 && draft_->mapping == nullptr;
  TextBuffer spare = buffer_kept ? TextBuffer(nullptr, std::free) : std::move(draft_->buffer);
  draft_ = std::make_shared<Draft>();
  draft_->buffer = std::move(spare);
  return absl::OkStatus();
}

absl::StatusOr<BlockCutter::Totals> BlockCutter::Finish() {
  if (totals_.size == 0 && !draft_->labels.empty()) {
    // No block is empty, so a lone empty section gets a break before it.
    MPC_RETURN_IF_ERROR(AddText("\n", nullptr));
    draft_->labels.front().start = 1;
  }
  if (!draft_->text.empty()) {
    totals_.ends_in_line_feed = draft_->text.back() == '\n';
    MPC_RETURN_IF_ERROR(Flush(false));
  }
  return totals_;
}

}  // namespace mpcmatch
