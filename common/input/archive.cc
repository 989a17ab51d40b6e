#include "common/input/archive.h"

#include <algorithm>
#include <clocale>
#include <cstdio>
#include <utility>

#include <absl/cleanup/cleanup.h>

#include "common/text/libarchive.h"
#include "common/text/signatures.h"

namespace mpcmatch {
namespace {

// A 7z archive has its directory at its end, so one that is not a plain file is held in memory.
constexpr uint64_t kLargestHeldArchive = 64 * kMiB;

// What libarchive reads from: a stream, or else a file or a copy in memory, in which it may seek.
class ArchiveBytes {
 public:
  explicit ArchiveBytes(std::unique_ptr<Source> source) : source_(std::move(source)) {}

  absl::Status AllowSeeking(bool needed) {
    file_ = source_->Rest();
    if (file_) buffer_.resize(std::min(file_->size(), source_->context().buffer_size));
    if (file_ || !needed) return absl::OkStatus();
    for (std::string_view part = source_->Peek(); !part.empty(); part = source_->Peek()) {
      if (buffer_.size() + part.size() > kLargestHeldArchive) {
        return source_->Malformed(
            Cat("a 7z archive in a pipe or in another file is past the limit of ",
                FormatSize(kLargestHeldArchive), "; save it as a file of its own"));
      }
      buffer_ += part;
      source_->Skip(part.size());
    }
    is_held_ = true;
    return source_->status();
  }

  bool can_seek() const { return file_ || is_held_; }
  uint64_t position() const { return position_; }
  Source& source() const { return *source_; }
  absl::Status status() const { return status_.ok() ? source_->status() : status_; }

  static la_ssize_t Read(archive* /*reader*/, void* self, const void** bytes) {
    auto& input = *static_cast<ArchiveBytes*>(self);
    const std::string_view part = input.NextPart();
    *bytes = part.data();
    input.position_ += part.size();
    return part.empty() && !input.status().ok() ? -1 : static_cast<la_ssize_t>(part.size());
  }

  static la_int64_t Seek(archive* /*reader*/, void* self, la_int64_t offset, int whence) {
    auto& input = *static_cast<ArchiveBytes*>(self);
    const uint64_t base = whence == SEEK_SET   ? 0
                          : whence == SEEK_CUR ? input.position_
                                               : input.size();
    const auto position = static_cast<la_int64_t>(base + offset);
    if (position < 0) return ARCHIVE_FATAL;
    input.position_ = position;
    return position;
  }

 private:
  uint64_t size() const { return file_ ? file_->size() : buffer_.size(); }

  std::string_view NextPart() {
    if (!can_seek()) {
      const std::string_view part = source_->Peek();
      source_->Skip(part.size());
      return part;
    }
    if (position_ >= size()) return {};
    if (is_held_) return std::string_view(buffer_).substr(position_);
    const absl::StatusOr<size_t> read = file_->file->ReadAt(
        file_->begin + position_, buffer_.data(), std::min(buffer_.size(), size() - position_));
    status_.Update(read.status());
    if (read.ok() && *read == 0) status_.Update(file_->file->CheckNotShrunk(file_->end));
    if (const auto& on_read = source_->context().on_read) on_read(read.value_or(0));
    return {buffer_.data(), read.value_or(0)};
  }

  const std::unique_ptr<Source> source_;
  std::optional<FileRange> file_;
  std::string buffer_;
  bool is_held_ = false;
  uint64_t position_ = 0;
  absl::Status status_;
};

class OpenArchive final : public Archive {
 public:
  OpenArchive(const Libarchive& library, std::unique_ptr<Source> source)
      : library_(library),
        bytes_(std::move(source)),
        reader_(library.read_new(), library.read_free) {}

  absl::Status Start() {
    archive* const reader = reader_.get();
    if (reader == nullptr) return absl::ResourceExhaustedError(Cat(name(), ": out of memory"));
    const ArchiveKind kind = *ArchiveKindOf(bytes_.source().PeekHead());
    is_tar_ = kind == ArchiveKind::kTar;
    if (is_tar_) {
      library_.read_support_format_tar(reader);
      library_.read_set_format_option(reader, "tar", "read_concatenated_archives", "1");
    } else {
      MPC_RETURN_IF_ERROR(bytes_.AllowSeeking(/*needed=*/kind == ArchiveKind::kSevenZip));
      (kind == ArchiveKind::kZip ? library_.read_support_format_zip
                                 : library_.read_support_format_7zip)(reader);
    }
    library_.read_set_callback_data(reader, &bytes_);
    library_.read_set_read_callback(reader, ArchiveBytes::Read);
    if (bytes_.can_seek()) library_.read_set_seek_callback(reader, ArchiveBytes::Seek);
    return library_.read_open1(reader) < ARCHIVE_WARN ? Fault(name()) : absl::OkStatus();
  }

  absl::StatusOr<std::optional<Member>> Next() override {
    // libarchive converts names to the locale's encoding, and gives up on those that it cannot.
    static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    const absl::Cleanup restore = [usual = uselocale(utf8)] { uselocale(usual); };
    while (!broken_) {
      if (is_tar_ && std::exchange(in_member_, true) &&
          library_.read_data_skip(reader_.get()) < ARCHIVE_WARN)
        return Fault(name());
      const uint64_t end_of_last = library_.filter_bytes(reader_.get(), 0);
      archive_entry* entry = nullptr;
      const int result = library_.read_next_header(reader_.get(), &entry);
      if (result == ARCHIVE_EOF) {
        MPC_RETURN_IF_ERROR(CheckTheRest(end_of_last));
        break;
      }
      if (result != ARCHIVE_OK && result != ARCHIVE_WARN) return Fault(name());
      std::string path = TidyPath(library_.entry_pathname(entry));
      const char* target = library_.entry_hardlink(entry);
      if (target != nullptr && library_.entry_size(entry) == 0) {
        return Member{.path = std::move(path), .link_target = TidyPath(target)};
      }
      if (library_.entry_filetype(entry) != AE_IFREG) continue;
      auto source = std::make_unique<MemberSource>(Cat(name(), "/", path), *this,
                                                   library_.entry_is_data_encrypted(entry) != 0);
      return Member{std::move(path), std::move(source)};
    }
    return std::nullopt;
  }

 private:
  class MemberSource final : public Source {
   public:
    MemberSource(std::string name, OpenArchive& archive, bool encrypted)
        : Source(std::move(name), archive.bytes_.source().context()),
          archive_(archive),
          encrypted_(encrypted) {}

   private:
    // A sparse member comes as blocks with holes between them, which are read as zeros.
    absl::StatusOr<std::string_view> Produce() override {
      static const std::string zeros(kHeadSize, '\0');
      if (encrypted_) return Malformed("it is encrypted; unpack it with its password first");
      while (position_ >= block_start_ && block_.empty() && !at_end_)
        MPC_RETURN_IF_ERROR(ReadBlock());
      const std::string_view part =
          position_ < block_start_ ? std::string_view(zeros).substr(0, block_start_ - position_)
                                   : std::exchange(block_, {});
      position_ += part.size();
      return part;
    }

    absl::Status ReadBlock() {
      const void* bytes = nullptr;
      size_t size = 0;
      la_int64_t offset = 0;
      const int result =
          archive_.library_.read_data_block(archive_.reader_.get(), &bytes, &size, &offset);
      archive_.broken_ = result == ARCHIVE_FATAL;
      at_end_ = result == ARCHIVE_EOF;
      if (result != ARCHIVE_OK && !at_end_) return archive_.Fault(name());
      block_ =
          at_end_ ? std::string_view() : std::string_view(static_cast<const char*>(bytes), size);
      block_start_ = std::max<la_int64_t>(offset, 0);
      return absl::OkStatus();
    }

    OpenArchive& archive_;
    const bool encrypted_;
    uint64_t position_ = 0;
    uint64_t block_start_ = 0;
    std::string_view block_;
    bool at_end_ = false;
  };

  const std::string& name() const { return bytes_.source().name(); }

  static std::string TidyPath(const char* stored) {
    std::string_view path = stored != nullptr ? stored : "(a member without a readable name)";
    while (path.starts_with("./") || path.starts_with('/')) path.remove_prefix(1);
    return std::string(path);
  }

  // The checksum of a compressed archive comes after its last member. A tar that is cut between
  // two members lacks only the blocks of zeros that should end it.
  absl::Status CheckTheRest(uint64_t end_of_last) {
    Source& source = bytes_.source();
    while (!bytes_.can_seek() && !source.Peek().empty()) source.Skip(source.Peek().size());
    MPC_RETURN_IF_ERROR(bytes_.status());
    if (!is_tar_ || bytes_.position() > end_of_last) return absl::OkStatus();
    return absl::DataLossError(
        Cat(name(),
            ": the end of the tar archive is missing, so it may be truncated; get a whole copy"));
  }

  absl::Status Fault(const std::string& where) const {
    MPC_RETURN_IF_ERROR(bytes_.status());
    const char* reason = library_.error_string(reader_.get());
    return absl::DataLossError(Cat(where, ": the archive cannot be read (",
                                   reason != nullptr ? reason : "it is cut short",
                                   "); get a sound copy, or unpack it with its own tool"));
  }

  const Libarchive& library_;
  ArchiveBytes bytes_;
  const std::unique_ptr<archive, decltype(&archive_read_free)> reader_;
  bool is_tar_ = false;
  bool in_member_ = false;
  bool broken_ = false;
};

}  // namespace

bool IsArchive(Source& source) { return ArchiveKindOf(source.PeekHead()).has_value(); }

absl::StatusOr<std::unique_ptr<Archive>> Archive::Open(std::unique_ptr<Source> source) {
  const absl::StatusOr<const Libarchive*> library = Libarchive::Load();
  if (!library.ok()) return Annotate(library.status(), source->name());
  auto archive = std::make_unique<OpenArchive>(**library, std::move(source));
  MPC_RETURN_IF_ERROR(archive->Start());
  return archive;
}

}  // namespace mpcmatch
