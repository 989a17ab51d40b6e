#include "common/input/archive_walk.h"

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include <absl/strings/str_split.h>

#include "common/input/archive.h"
#include "common/text/compression.h"

namespace mpcmatch {
namespace {

// An archive can hold itself, or grow many times over at each level. These end such a one.
constexpr int kDeepestArchive = 8;
constexpr uint64_t kMostMembers = 1'000'000;
// Deflate shrinks bytes 1,032-fold at most, so one layer of zip or gzip never comes near this.
constexpr uint64_t kMostExpansion = 2'500;
constexpr uint64_t kFreeExpansion = 4 * kGiB;

// Passes on the bytes of another source, and tells `count` of them. That may end the source.
class CountedSource final : public Source {
 public:
  CountedSource(std::unique_ptr<Source> input, std::function<absl::Status(uint64_t)> count)
      : Source(input->name(), input->context()),
        input_(std::move(input)),
        count_(std::move(count)) {}

  bool IsDecompressed() const override { return input_->IsDecompressed(); }

 private:
  absl::StatusOr<std::string_view> Produce() override {
    const std::string_view part = input_->Peek();
    input_->Skip(part.size());
    MPC_RETURN_IF_ERROR(part.empty() ? input_->status() : count_(part.size()));
    return part;
  }

  const std::unique_ptr<Source> input_;
  const std::function<absl::Status(uint64_t)> count_;
};

class ArchiveWalk {
 public:
  ArchiveWalk(const Source& outermost, absl::FunctionRef<uint64_t()> packed_size,
              const InputOptions& options, MemberVisitor visit)
      : name_(outermost.name()),
        context_(outermost.context()),
        packed_size_(packed_size),
        options_(options),
        visit_(visit) {}

  absl::Status Run(std::unique_ptr<Source> archive) {
    MPC_RETURN_IF_ERROR(VisitArchive(std::move(archive), {}));
    return ended_;
  }

 private:
  struct Level {
    int depth = 0;
    bool takes_all = false;  // --include has asked for an archive around the member.
  };

  // Gives the archive's own fault. If the whole walk is to end, it sets `ended_` or `too_large_`.
  absl::Status VisitArchive(std::unique_ptr<Source> source, Level level) {
    const std::string name = source->name();
    level.takes_all |= options_.filter.AsksFor(name);
    if (++level.depth > kDeepestArchive) {
      return source->Malformed(Cat("it lies inside ", kDeepestArchive,
                                   " archives, which is the limit; unpack the outer ones first"));
    }
    MPC_ASSIGN_OR_RETURN(const std::unique_ptr<Archive> archive, Archive::Open(std::move(source)));
    while (ended_.ok() && !too_large_) {
      MPC_ASSIGN_OR_RETURN(std::optional<Archive::Member> member, archive->Next());
      if (!member) break;
      if (++members_ > kMostMembers) {
        ended_ = absl::ResourceExhaustedError(
            Cat(name_, ": it is past the limit of ", kMostMembers,
                " members, and the rest are not searched; unpack it first"));
      } else if (context_.stop != nullptr && context_.stop->cancelled()) {
        ended_ = context_.stop->status();
      } else if (!Takes(member->path, level)) {
        continue;
      } else if (member->source != nullptr) {
        VisitMember(std::move(member->source), level);
      } else if (!Takes(member->link_target, level) && context_.on_warning) {
        context_.on_warning(Cat(name, "/", member->path, ": skipped, as it is a link to ",
                                member->link_target, ", which --include or --exclude leaves out"));
      }
    }
    return absl::OkStatus();
  }

  void VisitMember(std::unique_ptr<Source> source, Level level) {
    if (options_.decompress) source = Decompress(std::move(source));
    source = std::make_unique<CountedSource>(std::move(source),
                                             std::bind_front(&ArchiveWalk::Count, this));
    if (!IsArchive(*source)) {
      ended_ = visit_(std::move(source));
    } else if (absl::Status fault = VisitArchive(std::move(source), level);
               !fault.ok() && ended_.ok()) {
      ended_ = visit_(std::move(fault));
    }
  }

  bool Takes(const std::string& path, Level level) const {
    const std::vector<std::string> names = absl::StrSplit(path, '/');
    const NameFilter& filter = options_.filter;
    return (level.takes_all || filter.Includes(names.back())) &&
           std::ranges::none_of(names,
                                [&](const std::string& name) { return filter.Excludes(name); });
  }

  absl::Status Count(uint64_t size) {
    unpacked_ += size;
    if (unpacked_ <= kFreeExpansion + kMostExpansion * packed_size_()) return absl::OkStatus();
    too_large_ = true;
    return absl::ResourceExhaustedError(
        Cat(name_, ": it expands past the limit of ", FormatSize(kFreeExpansion), " plus ",
            kMostExpansion, " times its size, and the rest is not searched; unpack it first"));
  }

  const std::string name_;
  const ReadContext& context_;
  const absl::FunctionRef<uint64_t()> packed_size_;
  const InputOptions& options_;
  const MemberVisitor visit_;
  uint64_t members_ = 0;
  uint64_t unpacked_ = 0;
  bool too_large_ = false;  // A member's source has failed for that reason.
  absl::Status ended_;
};

}  // namespace

absl::Status WalkArchive(std::unique_ptr<Source> archive, absl::FunctionRef<uint64_t()> packed_size,
                         const InputOptions& options, MemberVisitor visit) {
  ArchiveWalk walk(*archive, packed_size, options, visit);
  return walk.Run(std::move(archive));
}

}  // namespace mpcmatch
