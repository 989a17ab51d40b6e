#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/base/file.h"
#include "worker/block_source.h"
#include "worker/server/waits.h"

namespace mpcmatch {

// A worker's blocks, one checksummed file each. Thread-safe.
//
// A block is opened only if this process has checked its file, as it does when the block is
// written, and the file has neither changed nor failed to be read since. Otherwise it is checked
// first. One that fails is reported by Damaged and stays on disk until it is replaced or deleted.
class DiskStore final : public BlockSource {
 public:
  // Tells one state of a file from another.
  struct Stamp {
    static Stamp Of(const struct stat& file);
    friend bool operator==(const Stamp&, const Stamp&) = default;

    uint64_t inode = 0;
    uint64_t size = 0;
    int64_t change_time = 0;  // In nanoseconds.
  };

  // A block on its way in. If it is destroyed before Finish, nothing of it remains.
  class Writer {
   public:
    Writer(DiskStore& store, BlockKey key) : store_(store), key_(key) {}
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    ~Writer();

    BlockKey key() const { return key_; }

    absl::Status Append(std::string_view bytes);
    // Checks the block, also by `check` if that is given, and puts it in place. It survives a loss
    // of power only after Sync.
    absl::Status Finish(const std::function<absl::Status(const Block&)>& check = nullptr);

   private:
    absl::Status WriteOut();

    DiskStore& store_;
    const BlockKey key_;
    File file_;
    uint64_t size_ = 0;
    std::string unwritten_;
  };

  static absl::StatusOr<std::unique_ptr<DiskStore>> Create(const std::string& folder);

  explicit DiskStore(std::string folder);

  absl::StatusOr<Block> Open(BlockKey key) override;
  uint64_t MemoryOf(const Block& block) override;
  absl::Status CheckUnchanged(BlockKey key, const Block& block) override;
  absl::Status CheckNoBytesLost(BlockKey key, const Block& block) override;
  // Reads and checks the file afresh.
  absl::StatusOr<Block> Verify(BlockKey key);

  // REQUIRES: the blocks are of one text.
  absl::Status Sync(std::span<const BlockKey> blocks);

  absl::Status Delete(BlockKey key);
  // Marks a text for Sweep, which may take long, to delete.
  void Condemn(TextId text);
  void Sweep();

  // The blocks that are not known to be damaged, in order.
  std::vector<BlockKey> Blocks() const;
  std::vector<BlockKey> BlocksOf(TextId text) const;
  std::optional<BlockKey> BlockAfter(BlockKey key) const;
  std::vector<BlockKey> Damaged() const;
  std::vector<TextId> Texts() const;
  std::string FolderOf(TextId text) const;

  // How long the oldest read or write that is under way has taken.
  absl::Duration LongestWait() const { return waits_.Longest(); }

 private:
  // A file that has passed its checks.
  struct Checked {
    bool IsMappedAs(const Block& block) const { return mapped && mapped->storage == block.storage; }

    Stamp stamp;
    std::optional<Block> mapped;  // Once a search has opened it.
  };

  absl::Status Scan();
  std::string PathOf(BlockKey key) const;
  absl::Status Install(BlockKey key, const File& draft, const struct stat& checked);
  // What is known of the file as it is now.
  std::optional<Checked> FindChecked(BlockKey key) const;
  absl::StatusOr<Block> Check(BlockKey key, Stamp& stamp);
  // Keeps the mapping of `block`, whose file has `stamp`, for later searches.
  absl::StatusOr<Block> KeepMapped(BlockKey key, Block block, const Stamp& stamp);
  void NoteChecked(BlockKey key, const Stamp& stamp) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Forget(BlockKey key) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void ForgetUnreadable(BlockKey key, const Block& block);
  // Forgets the mapped blocks that no search is using.
  void UnmapIdle() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const std::string folder_;
  const size_t mapping_limit_;
  Waits waits_;
  mutable absl::Mutex mutex_;
  std::set<TextId> texts_ ABSL_GUARDED_BY(mutex_);
  std::set<TextId> condemned_ ABSL_GUARDED_BY(mutex_);
  std::set<BlockKey> blocks_ ABSL_GUARDED_BY(mutex_);
  std::set<BlockKey> damaged_ ABSL_GUARDED_BY(mutex_);
  // Those of `blocks_` that are large enough to be mapped.
  std::map<BlockKey, Checked> checked_ ABSL_GUARDED_BY(mutex_);
  size_t mappings_ ABSL_GUARDED_BY(mutex_) = 0;  // Among those.
};

}  // namespace mpcmatch
