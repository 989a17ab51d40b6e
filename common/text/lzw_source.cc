#include "common/text/lzw_source.h"

#include <utility>

#include "common/text/libarchive.h"

namespace mpcmatch {
namespace {

// libarchive takes it for an archive of one member. It would undo a second layer of the same kind
// too, which does no harm.
class LzwSource final : public Source {
 public:
  explicit LzwSource(std::unique_ptr<Source> input)
      : Source(input->name(), input->context()), input_(std::move(input)) {}

  ~LzwSource() override {
    if (reader_ != nullptr) library_->read_free(reader_);
  }

  bool IsDecompressed() const override { return true; }

 private:
  absl::StatusOr<std::string_view> Produce() override {
    int result = ARCHIVE_OK;
    if (reader_ == nullptr) {
      MPC_ASSIGN_OR_RETURN(result, Open());
    }
    const void* bytes = nullptr;
    size_t size = 0;
    la_int64_t offset = 0;
    if (result == ARCHIVE_OK) result = library_->read_data_block(reader_, &bytes, &size, &offset);
    if (result == ARCHIVE_OK) return std::string_view(static_cast<const char*>(bytes), size);
    MPC_RETURN_IF_ERROR(input_->status());
    if (result == ARCHIVE_EOF) return std::string_view();
    return absl::DataLossError(Cat(
        name(), ": the .Z stream is corrupt; get a sound copy, or search it with --no-decompress"));
  }

  // Gives libarchive's result.
  absl::StatusOr<int> Open() {
    const absl::StatusOr<const Libarchive*> library = Libarchive::Load();
    if (!library.ok()) return Annotate(library.status(), name());
    library_ = *library;
    reader_ = library_->read_new();
    if (reader_ == nullptr) return absl::ResourceExhaustedError(Cat(name(), ": out of memory"));
    library_->read_support_filter_compress(reader_);
    library_->read_support_format_raw(reader_);
    library_->read_support_format_empty(reader_);
    library_->read_set_callback_data(reader_, input_.get());
    library_->read_set_read_callback(reader_, [](archive*, void* input, const void** bytes) {
      const std::string_view part = static_cast<Source*>(input)->Peek();
      static_cast<Source*>(input)->Skip(part.size());
      *bytes = part.data();
      return static_cast<la_ssize_t>(part.size());
    });
    archive_entry* entry = nullptr;
    const int opened = library_->read_open1(reader_);
    return opened == ARCHIVE_OK ? library_->read_next_header(reader_, &entry) : opened;
  }

  const std::unique_ptr<Source> input_;
  const Libarchive* library_ = nullptr;
  archive* reader_ = nullptr;
};

}  // namespace

std::unique_ptr<Source> MakeLzwSource(std::unique_ptr<Source> input) {
  return std::make_unique<LzwSource>(std::move(input));
}

}  // namespace mpcmatch
