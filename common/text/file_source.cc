#include "common/text/file_source.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "common/block/line_feeds.h"
#include "common/text/pipe_source.h"

namespace mpcmatch {
namespace {

// Reads a regular file up to the size that it had when it was opened.
class FileSource final : public Source {
 public:
  FileSource(FileRange range, uint64_t text_begin, const ReadContext& context)
      : Source(range.file->path(), context),
        before_{range.file, text_begin, range.begin},
        unread_(std::move(range)),
        capacity_(std::min(unread_.size(), context.buffer_size)) {}

  absl::Status Drain(RecordSink& sink) override {
    const std::optional<FileRange> rest = Rest();
    if (rest && sink.WantsMapping(rest->size())) {
      // Some file systems cannot map, and a limit on address space may forbid it.
      if (const auto mapping = Mapping::Create(*rest->file, 0, rest->end); mapping.ok()) {
        Skip(Peek(0).size());
        Count(unread_.size());
        return sink.AppendMapped(*mapping, (*mapping)->bytes().substr(rest->begin));
      }
    }
    return DrainIntoRoom(sink, [this](std::span<char> room) { return Read(room); });
  }

  std::optional<FileRange> Rest() override {
    if (!status().ok()) return std::nullopt;
    return FileRange{unread_.file, unread_.begin - Peek(0).size(), unread_.end};
  }

  uint64_t LinesBefore() override {
    const ReadContext silent;
    FileSource source(before_, before_.begin, silent);
    uint64_t lines = 0;
    for (std::string_view part = source.Peek(); !part.empty(); part = source.Peek()) {
      lines += CountLineFeeds(part);
      source.Skip(part.size());
    }
    return lines;
  }

 private:
  // The first read takes only the head, since Drain can do without a copy of the rest.
  absl::StatusOr<std::string_view> Produce() override {
    if (buffer_ == nullptr) buffer_ = std::make_unique_for_overwrite<char[]>(capacity_);
    const size_t most = unread_.begin == before_.end ? std::min(capacity_, kHeadSize) : capacity_;
    MPC_ASSIGN_OR_RETURN(const size_t size, Read({buffer_.get(), most}));
    return std::string_view(buffer_.get(), size);
  }

  bool Exhausted() const override { return unread_.size() == 0; }

  absl::StatusOr<size_t> Read(std::span<char> out) {
    if (Exhausted()) return 0;
    const size_t most = std::min(out.size(), unread_.size());
    MPC_ASSIGN_OR_RETURN(const size_t size, unread_.file->ReadAt(unread_.begin, out.data(), most));
    // An early end alone says nothing, since the files of /sys are shorter than they claim.
    if (size == 0 && most > 0) MPC_RETURN_IF_ERROR(unread_.file->CheckNotShrunk(unread_.end));
    Count(size);
    return size;
  }

  void Count(uint64_t size) {
    unread_.begin += size;
    if (context().on_read) context().on_read(size);
  }

  const FileRange before_;
  FileRange unread_;
  const size_t capacity_;
  std::unique_ptr<char[]> buffer_;
};

}  // namespace

absl::StatusOr<File> OpenForReading(const std::string& path) {
  if (path != kStandardInput) return File::Open(path, kFlagsForReading);
  const int descriptor = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
  if (descriptor < 0) return ErrnoError(errno, "standard input");
  return File(descriptor, path);
}

absl::StatusOr<std::unique_ptr<Source>> OpenFileSource(const std::string& path,
                                                       const ReadContext& context) {
  MPC_ASSIGN_OR_RETURN(File file, OpenForReading(path));
  return MakeFileSource(std::move(file), context);
}

absl::StatusOr<std::unique_ptr<Source>> MakeFileSource(File file, const ReadContext& context) {
  struct stat facts {};
  if (fstat(file.descriptor(), &facts) != 0) return ErrnoError(errno, file.path());
  // The files of /proc do not tell their size.
  if (!S_ISREG(facts.st_mode) || facts.st_size == 0)
    return MakePipeSource(std::move(file), context);

  FileRange range{.end = static_cast<uint64_t>(facts.st_size)};
  if (file.path() == kStandardInput) {  // It is read from where it stands, and is then used up.
    range.begin = std::min<uint64_t>(lseek(file.descriptor(), 0, SEEK_CUR), range.end);
    lseek(file.descriptor(), facts.st_size, SEEK_SET);
  }
  range.file = std::make_shared<const File>(std::move(file));
  return OpenFilePart(range, range.begin, context);
}

std::unique_ptr<Source> OpenFilePart(FileRange part, uint64_t text_begin,
                                     const ReadContext& context) {
  return std::make_unique<FileSource>(std::move(part), text_begin, context);
}

}  // namespace mpcmatch
