#include "common/block/held_text.h"

#include <utility>

#include "common/block/limits.h"

namespace mpcmatch {
namespace {

constexpr uint64_t kMostHeldText = 64 * kMiB;
// Names are no part of the text, so its limit does not bound them. With more, it is let go.
constexpr uint64_t kMostHeldSectionMemory = 16 * kMiB;

}  // namespace

uint64_t HeldText::MemoryFor(uint64_t block_size) {
  const uint64_t longest_text = kMaxTinyBlocks * block_size;
  return longest_text <= kMostHeldText ? longest_text + kMostHeldSectionMemory : 0;
}

HeldText::HeldText(uint64_t block_size, TextSink& next) : block_size_(block_size), next_(next) {
  bytes_.reserve(kMaxTinyBlocks * block_size);
}

absl::Status HeldText::StartSection(std::string_view name) {
  section_memory_ += sizeof(Section) + name.size();
  if (section_memory_ > kMostHeldSectionMemory) MPC_RETURN_IF_ERROR(Release());
  if (released_) return next_.StartSection(name);
  sections_.push_back({bytes_.size(), std::string(name)});
  return absl::OkStatus();
}

absl::Status HeldText::Append(std::string_view bytes) {
  if (released_) return next_.Append(bytes);
  MPC_RETURN_IF_ERROR(CheckBlockCount(bytes_.size() + bytes.size(), block_size_, kMaxTinyBlocks));
  bytes_ += bytes;
  return absl::OkStatus();
}

absl::Status HeldText::Release() {
  released_ = true;
  const std::string held = std::exchange(bytes_, {});
  const std::string_view bytes = held;
  size_t done = 0;
  for (const Section& section : std::exchange(sections_, {})) {
    MPC_RETURN_IF_ERROR(next_.Append(bytes.substr(done, section.start - done)));
    MPC_RETURN_IF_ERROR(next_.StartSection(section.name));
    done = section.start;
  }
  return next_.Append(bytes.substr(done));
}

}  // namespace mpcmatch
