#include "worker/server/disk_store.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <filesystem>

#include <absl/strings/numbers.h>

#include "common/base/log.h"
#include "common/base/random_id.h"

namespace mpcmatch {
namespace {

namespace fs = std::filesystem;

// The text, a label for each of its bytes, and the names.
constexpr uint64_t kLargestBlockFile = 10 * kMaxBlockSize;

// The page cache keeps what one write brings together. Written this much at a time, a block is
// mapped in huge pages. With small ones, a search after the kernel has aged them takes three times
// as long in a virtual machine.
constexpr size_t kHugePageSize = 2 * kMiB;

// A process can have only so many mappings, so a smaller file is copied.
constexpr uint64_t kSmallestMappedBlock = 32 * kKiB;

bool IsCopy(const Block& block) { return block.file.size() < kSmallestMappedBlock; }

// REQUIRES: `block` came from ReadBlockFile.
absl::Status CheckReadable(const Block& block) {
  if (IsCopy(block)) return absl::OkStatus();
  return static_cast<const Mapping*>(block.storage.get())->Check();
}

absl::Status ChangedInUse(BlockKey key) {
  return absl::DataLossError(
      Cat("block ", key.index, " changed or became unreadable while it was being searched"));
}

// The rest is left to the allocator and to threads.
size_t MappingLimit() {
  size_t limit = 0;
  const std::string text = ReadFile("/proc/sys/vm/max_map_count").value_or("");
  return (absl::SimpleAtoi(text, &limit) ? limit : 65530) / 4 * 3;
}

template <typename T>
std::optional<T> NumberIn(std::string_view name, int base) {
  T number = 0;
  const auto [end, error] = std::from_chars(name.begin(), name.end(), number, base);
  return error == std::errc() && end == name.end() ? std::optional(number) : std::nullopt;
}

int64_t Nanoseconds(const timespec& time) { return time.tv_sec * 1'000'000'000 + time.tv_nsec; }

// Sets `stamp`. A file that still has the stamp `checked` is mapped without being read.
absl::StatusOr<Block> ReadBlockFile(const std::string& path, BlockKey key, struct stat& stamp,
                                    std::optional<DiskStore::Stamp> checked = std::nullopt) {
  const absl::StatusOr<File> file = File::Open(path, O_RDONLY);
  if (absl::IsNotFound(file.status())) return absl::DataLossError("it is missing");
  MPC_RETURN_IF_ERROR(file.status());
  if (fstat(file->descriptor(), &stamp) != 0) return ErrnoError(errno, path);
  const Checksums checksums =
      DiskStore::Stamp::Of(stamp) == checked ? Checksums::kAlreadyChecked : Checksums::kCheck;
  std::string_view contents;
  std::shared_ptr<const void> storage;
  if (static_cast<uint64_t>(stamp.st_size) < kSmallestMappedBlock) {
    MPC_ASSIGN_OR_RETURN(std::string bytes, file->ReadAll());
    if (std::cmp_not_equal(bytes.size(), stamp.st_size))
      return absl::DataLossError("it changed while it was being read");
    bytes.shrink_to_fit();
    const auto copy = std::make_shared<const std::string>(std::move(bytes));
    contents = *copy;
    storage = copy;
  } else {
    MPC_ASSIGN_OR_RETURN(const auto mapping, Mapping::Create(*file, 0, stamp.st_size));
    contents = mapping->bytes();
    storage = mapping;
    mapping->ReadZerosOnFault();
    // One call is quicker than a fault for each page, and gives a bad sector its name.
    if (checksums == Checksums::kCheck &&
        madvise(const_cast<char*>(contents.data()), contents.size(), MADV_POPULATE_READ) != 0 &&
        errno != EINVAL) {
      return ErrnoError(errno == EFAULT ? EIO : errno, path);
    }
  }
  MPC_ASSIGN_OR_RETURN(Block block, DecodeBlock(key, contents, checksums));
  block.storage = std::move(storage);
  MPC_RETURN_IF_ERROR(CheckReadable(block));
  return block;
}

absl::Status SyncPath(const std::string& path) {
  MPC_ASSIGN_OR_RETURN(const File file, File::Open(path, O_RDONLY));
  return file.Sync();
}

// Removes the entries of one text from a container that is ordered by BlockKey.
template <typename Container>
Container ExtractText(Container& from, TextId text) {
  Container extracted;
  const auto end = from.upper_bound({text, UINT32_MAX});
  for (auto entry = from.lower_bound({text, 0}); entry != end;) {
    extracted.insert(from.extract(entry++));
  }
  return extracted;
}

}  // namespace

DiskStore::Stamp DiskStore::Stamp::Of(const struct stat& file) {
  return {file.st_ino, static_cast<uint64_t>(file.st_size), Nanoseconds(file.st_ctim)};
}

DiskStore::Writer::~Writer() {
  if (file_.is_open()) unlink(file_.path().c_str());
}

absl::Status DiskStore::Writer::Append(std::string_view bytes) {
  size_ += bytes.size();
  if (size_ > kLargestBlockFile) {
    return absl::InvalidArgumentError("a block is larger than any can be");
  }
  const Waits::Scope waiting(store_.waits_);
  if (!file_.is_open()) {
    const std::string path = Cat(store_.folder_, "/", absl::Hex(RandomId()), ".part");
    MPC_ASSIGN_OR_RETURN(file_, File::Open(path, O_WRONLY | O_CREAT | O_EXCL));
  }
  while (unwritten_.size() + bytes.size() >= kHugePageSize) {
    const size_t missing = kHugePageSize - unwritten_.size();
    unwritten_ += bytes.substr(0, missing);
    bytes.remove_prefix(missing);
    MPC_RETURN_IF_ERROR(WriteOut());
  }
  unwritten_ += bytes;
  return absl::OkStatus();
}

absl::Status DiskStore::Writer::WriteOut() {
  MPC_RETURN_IF_ERROR(file_.CheckRoom(unwritten_.size()));
  MPC_RETURN_IF_ERROR(file_.Write(unwritten_));
  unwritten_.clear();
  return absl::OkStatus();
}

absl::Status DiskStore::Writer::Finish(const std::function<absl::Status(const Block&)>& check) {
  MPC_RETURN_IF_ERROR(Append({}));
  const Waits::Scope waiting(store_.waits_);
  MPC_RETURN_IF_ERROR(WriteOut());
  struct stat stamp {};
  const absl::StatusOr<Block> opened = ReadBlockFile(file_.path(), key_, stamp);
  MPC_RETURN_IF_ERROR(Annotate(opened.ok() && check ? check(*opened) : opened.status(),
                               Cat("block ", key_.index, " as it arrived")));
  MPC_RETURN_IF_ERROR(store_.Install(key_, file_, stamp));
  // The disk starts on this block while the next arrives, which leaves little for Sync.
  if (size_ >= kMiB) sync_file_range(file_.descriptor(), 0, 0, SYNC_FILE_RANGE_WRITE);
  file_ = {};
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<DiskStore>> DiskStore::Create(const std::string& folder) {
  if (mkdir(folder.c_str(), 0700) != 0 && errno != EEXIST) return ErrnoError(errno, folder);
  auto store = std::make_unique<DiskStore>(folder);
  MPC_RETURN_IF_ERROR(store->Scan());
  return store;
}

DiskStore::DiskStore(std::string folder)
    : folder_(std::move(folder)), mapping_limit_(MappingLimit()) {}

absl::Status DiskStore::Scan() {
  const absl::MutexLock lock(&mutex_);
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder_, error), end; !error && entry != end;
       entry.increment(error)) {
    const fs::path& path = entry->path();
    if (entry.depth() == 0) {
      if (path.extension() == ".part") unlink(path.c_str());
      if (const auto text = NumberIn<TextId>(path.filename().native(), 16)) texts_.insert(*text);
    } else if (path.extension() == ".block") {
      const auto text = NumberIn<TextId>(path.parent_path().filename().native(), 16);
      const auto index = NumberIn<uint32_t>(path.stem().native(), 10);
      if (text && index) blocks_.insert({*text, *index});
    }
  }
  return error ? ErrnoError(error.value(), folder_) : absl::OkStatus();
}

std::string DiskStore::FolderOf(TextId text) const {
  return Cat(folder_, "/", absl::Hex(text, absl::kZeroPad16));
}

std::string DiskStore::PathOf(BlockKey key) const {
  return Cat(FolderOf(key.text), "/", key.index, ".block");
}

absl::Status DiskStore::Install(BlockKey key, const File& draft, const struct stat& checked) {
  const absl::MutexLock lock(&mutex_);
  texts_.insert(key.text);
  mkdir(FolderOf(key.text).c_str(), 0700);
  if (rename(draft.path().c_str(), PathOf(key).c_str()) != 0) return ErrnoError(errno, PathOf(key));
  blocks_.insert(key);
  damaged_.erase(key);
  // Renaming gives the file a new stamp, but only writing gives it a new time of modification.
  struct stat renamed {};
  if (fstat(draft.descriptor(), &renamed) == 0 && renamed.st_size == checked.st_size &&
      Nanoseconds(renamed.st_mtim) == Nanoseconds(checked.st_mtim)) {
    NoteChecked(key, Stamp::Of(renamed));
  }
  return absl::OkStatus();
}

void DiskStore::NoteChecked(BlockKey key, const Stamp& stamp) {
  if (const auto known = checked_.find(key); known != checked_.end()) {
    if (known->second.stamp == stamp) return;
    Forget(key);
  }
  if (stamp.size >= kSmallestMappedBlock) checked_[key].stamp = stamp;
}

void DiskStore::Forget(BlockKey key) {
  const auto known = checked_.extract(key);
  if (!known.empty() && known.mapped().mapped) --mappings_;
}

void DiskStore::ForgetUnreadable(BlockKey key, const Block& block) {
  const absl::MutexLock lock(&mutex_);
  const auto known = checked_.find(key);
  if (known != checked_.end() && known->second.IsMappedAs(block)) Forget(key);
}

std::optional<DiskStore::Checked> DiskStore::FindChecked(BlockKey key) const {
  struct stat file {};
  if (stat(PathOf(key).c_str(), &file) != 0) return std::nullopt;
  const absl::ReaderMutexLock lock(&mutex_);
  const auto known = checked_.find(key);
  if (known == checked_.end() || known->second.stamp != Stamp::Of(file)) return std::nullopt;
  return known->second;
}

uint64_t DiskStore::MemoryOf(const Block& block) { return IsCopy(block) ? block.file.size() : 0; }

absl::Status DiskStore::CheckUnchanged(BlockKey key, const Block& block) {
  if (IsCopy(block)) return absl::OkStatus();
  const std::optional<Checked> known = FindChecked(key);
  return known && known->IsMappedAs(block) ? CheckNoBytesLost(key, block) : ChangedInUse(key);
}

absl::Status DiskStore::CheckNoBytesLost(BlockKey key, const Block& block) {
  return CheckReadable(block).ok() ? absl::OkStatus() : ChangedInUse(key);
}

absl::StatusOr<Block> DiskStore::Open(BlockKey key) {
  if (std::optional<Checked> known = FindChecked(key)) {
    if (!known->mapped) {
      const Waits::Scope waiting(waits_);
      struct stat file {};
      absl::StatusOr<Block> block = ReadBlockFile(PathOf(key), key, file, known->stamp);
      if (block.ok() && Stamp::Of(file) == known->stamp) {
        return KeepMapped(key, *std::move(block), known->stamp);
      }
    } else if (CheckReadable(*known->mapped).ok()) {
      return *std::move(known->mapped);
    } else {
      ForgetUnreadable(key, *known->mapped);
    }
  }
  Stamp stamp;
  MPC_ASSIGN_OR_RETURN(Block block, Check(key, stamp));
  if (IsCopy(block)) return block;
  return KeepMapped(key, std::move(block), stamp);
}

absl::StatusOr<Block> DiskStore::Verify(BlockKey key) {
  Stamp stamp;
  return Check(key, stamp);
}

absl::StatusOr<Block> DiskStore::Check(BlockKey key, Stamp& stamp) {
  const Waits::Scope waiting(waits_);
  struct stat file {};
  absl::StatusOr<Block> opened = ReadBlockFile(PathOf(key), key, file);
  stamp = Stamp::Of(file);
  // A copy that cannot be read is as good as damaged, unless the fault lies with this process.
  if (!opened.ok() && !absl::IsResourceExhausted(opened.status())) {
    opened = absl::DataLossError(opened.status().message());
  }
  const absl::MutexLock lock(&mutex_);
  if (opened.ok() && texts_.contains(key.text)) {
    damaged_.erase(key);
    blocks_.insert(key);
    NoteChecked(key, stamp);
  }
  if (absl::IsDataLoss(opened.status()) && blocks_.erase(key) > 0) {
    LogWarning(PathOf(key), ": ", opened.status().message());
    damaged_.insert(key);
    Forget(key);
  }
  return opened;
}

absl::StatusOr<Block> DiskStore::KeepMapped(BlockKey key, Block block, const Stamp& stamp) {
  const absl::MutexLock lock(&mutex_);
  if (mappings_ >= mapping_limit_) UnmapIdle();
  if (mappings_ >= mapping_limit_) {
    return absl::ResourceExhaustedError(
        Cat("more than ", mapping_limit_, " blocks are in use on one worker; raise the host's ",
            "vm.max_map_count, add workers, or load with a larger --block-size"));
  }
  const auto known = checked_.find(key);
  if (known == checked_.end() || known->second.stamp != stamp) return block;
  // Jobs that opened it at the same time share one mapping.
  std::optional<Block>& mapped = known->second.mapped;
  if (!mapped) {
    mapped = std::move(block);
    ++mappings_;
  }
  return *mapped;
}

void DiskStore::UnmapIdle() {
  for (auto entry = checked_.begin(); entry != checked_.end();) {
    const auto& [key, known] = *entry++;
    if (known.mapped && known.mapped->storage.use_count() == 1) Forget(key);
  }
}

absl::Status DiskStore::Sync(std::span<const BlockKey> blocks) {
  if (blocks.empty()) return absl::OkStatus();
  for (const BlockKey key : blocks) {
    const Waits::Scope waiting(waits_);
    MPC_RETURN_IF_ERROR(SyncPath(PathOf(key)));
  }
  MPC_RETURN_IF_ERROR(SyncPath(FolderOf(blocks.front().text)));
  return SyncPath(folder_);
}

absl::Status DiskStore::Delete(BlockKey key) {
  const absl::MutexLock lock(&mutex_);
  if (unlink(PathOf(key).c_str()) != 0 && errno != ENOENT) return ErrnoError(errno, PathOf(key));
  blocks_.erase(key);
  damaged_.erase(key);
  Forget(key);
  return absl::OkStatus();
}

void DiskStore::Condemn(TextId text) {
  const absl::MutexLock lock(&mutex_);
  condemned_.insert(text);
}

void DiskStore::Sweep() {
  mutex_.Lock();
  const std::set<TextId> condemned = std::exchange(condemned_, {});
  mutex_.Unlock();
  for (const TextId text : condemned) {
    std::map<BlockKey, Checked> unmapped_outside_the_lock;
    {
      const absl::MutexLock lock(&mutex_);
      texts_.erase(text);
      ExtractText(blocks_, text);
      ExtractText(damaged_, text);
      unmapped_outside_the_lock = ExtractText(checked_, text);
      for (const auto& [key, checked] : unmapped_outside_the_lock) {
        if (checked.mapped) --mappings_;
      }
    }
    std::error_code error;
    fs::remove_all(FolderOf(text), error);
    if (error) LogWarning("deleting ", FolderOf(text), ": ", error.message());
  }
}

std::vector<BlockKey> DiskStore::Blocks() const {
  const absl::ReaderMutexLock lock(&mutex_);
  return {blocks_.begin(), blocks_.end()};
}

std::vector<BlockKey> DiskStore::BlocksOf(TextId text) const {
  const absl::ReaderMutexLock lock(&mutex_);
  return {blocks_.lower_bound({text, 0}), blocks_.upper_bound({text, UINT32_MAX})};
}

std::optional<BlockKey> DiskStore::BlockAfter(BlockKey key) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const auto next = blocks_.upper_bound(key);
  return next == blocks_.end() ? std::nullopt : std::optional(*next);
}

std::vector<BlockKey> DiskStore::Damaged() const {
  const absl::ReaderMutexLock lock(&mutex_);
  return {damaged_.begin(), damaged_.end()};
}

std::vector<TextId> DiskStore::Texts() const {
  const absl::ReaderMutexLock lock(&mutex_);
  return {texts_.begin(), texts_.end()};
}

}  // namespace mpcmatch
