#include "common/text/file_source.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "common/base/file.h"

namespace mpcmatch {
namespace {

// A smaller file shares its block with others and is copied anyway, so mapping it saves nothing.
constexpr uint64_t kSmallestMappedFile = 2 * kMiB;

class FileSource final : public Source {
 public:
  // `size` is zero where it is unknown: for pipes, devices and the files of /proc.
  FileSource(File file, uint64_t size, const ReadContext& context)
      : Source(file.path(), context),
        file_(std::move(file)),
        size_(size),
        capacity_(size == 0 ? context.buffer_size : std::min(size + 1, context.buffer_size)),
        buffer_(std::make_unique_for_overwrite<char[]>(capacity_)) {}

  absl::Status Drain(TextSink& sink) override {
    if (size_ < kSmallestMappedFile || !status().ok()) return Source::Drain(sink);
    const auto position = static_cast<uint64_t>(lseek(file_.descriptor(), 0, SEEK_CUR));
    const auto mapping = Mapping::Create(file_, 0, size_);
    // Some file systems cannot map, and a limit on address space may forbid it.
    if (!mapping.ok() || position > size_) return Source::Drain(sink);

    const size_t unused = Peek(0).size();
    Skip(unused);
    lseek(file_.descriptor(), size_, SEEK_SET);  // Standard input has been used up.
    MPC_RETURN_IF_ERROR(sink.AppendMapped(*mapping, (*mapping)->bytes().substr(position - unused)));
    Count(size_ - position);
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<std::string_view> Produce() override {
    if (read_whole_) return std::string_view();
    MPC_ASSIGN_OR_RETURN(const size_t size, file_.Read(buffer_.get(), capacity_));
    // The buffer's spare byte shows that a small file has ended, which saves a system call.
    read_whole_ = size == size_ && size < capacity_;
    Count(size);
    return std::string_view(buffer_.get(), size);
  }

  void Count(uint64_t size) const {
    if (size > 0 && context().on_read) context().on_read(size);
  }

  const File file_;
  const uint64_t size_;
  const size_t capacity_;
  const std::unique_ptr<char[]> buffer_;
  bool read_whole_ = false;
};

absl::StatusOr<File> OpenForReading(const std::string& path) {
  if (path != kStandardInput) return File::Open(path, O_RDONLY | O_NOCTTY);
  const int descriptor = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
  if (descriptor < 0) return ErrnoError(errno, "standard input");
  return File(descriptor, path);
}

}  // namespace

absl::StatusOr<std::unique_ptr<Source>> OpenFileSource(const std::string& path,
                                                       const ReadContext& context) {
  MPC_ASSIGN_OR_RETURN(File file, OpenForReading(path));
  struct stat facts {};
  if (fstat(file.descriptor(), &facts) != 0) return ErrnoError(errno, path);
  const uint64_t size = S_ISREG(facts.st_mode) ? facts.st_size : 0;
  return std::make_unique<FileSource>(std::move(file), size, context);
}

}  // namespace mpcmatch
