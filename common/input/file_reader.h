#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/base/file_closer.h"
#include "common/input/chunker.h"
#include "common/input/delivery.h"
#include "common/input/file_opener.h"
#include "common/input/walk.h"
#include "common/text/source.h"

namespace mpcmatch {

// A pipe's format is decided early only where rows are awaited, and likely to be lines.
LiveHead LiveHeadFor(const InputOptions& options);

// Opens `path`, and decompresses it if the options say so.
absl::StatusOr<std::unique_ptr<Source>> OpenInput(const std::string& path,
                                                  const InputOptions& options,
                                                  const ReadContext& context);

// Reads files for one task: it finds the format of each, has the text cut into chunks, and hands
// those and any faults to the delivery. What else is large enough to be worth a thread, it leaves
// to tasks that it adds. Its own errors are only those that end all reading.
class FileReader {
 public:
  // What all tasks share.
  struct Shared {
    const InputOptions& options;
    const CommonFormat* common_format;  // Null if the files may differ.
    const Chunker::Options chunking;
    const bool names_files;  // The chunker needs the name of a file of sequences.
    Cancellation& stop;
    ChunkPool& pool;
    FileCloser& closer;
    Delivery& delivery;
  };

  FileReader(const Shared& shared, Delivery::Turn turn);

  // Call one of these, once.
  absl::Status ReadEntries(std::vector<WalkEntry> entries);
  // `source` is `entry`, opened by OpenInput with a context that has since been set to context().
  absl::Status ReadOpened(const WalkEntry& entry, absl::StatusOr<std::unique_ptr<Source>> source);

  const ReadContext& context() const { return context_; }

 private:
  // A file that is read in parts.
  struct LargeFile {
    TextFormat format;
    FileName name;
    FileRange range;
    std::shared_ptr<std::atomic<bool>> failed = std::make_shared<std::atomic<bool>>(false);
  };

  absl::Status ReadPart(const std::shared_ptr<const LargeFile>& file, uint64_t begin);

  // These return the faults of the file too.
  // `on_slow_file` is called before one that will take a while.
  absl::Status ReadEntry(const WalkEntry& entry, std::string_view next_path,
                         absl::FunctionRef<void()> on_slow_file);
  absl::StatusOr<std::string_view> ReadHeadOfPlainLines(const File& file);
  absl::Status AddPlainLines(std::string_view name, std::string_view head, Source* rest);
  // A file is `named` if it is one of the paths that were given.
  absl::Status ReadFile(std::unique_ptr<Source> source, bool named);
  absl::Status ReadArchive(std::unique_ptr<Source> archive, bool named);
  absl::Status ReadRecords(Source& source, TextFormat format, FileName name);
  absl::Status EndFile(absl::Status outcome);

  // Passes on a file's fault, and returns only an error that ends all reading.
  absl::Status Survive(absl::Status outcome);
  absl::Status Pause();
  absl::Status Finish();

  const Shared& shared_;
  const Delivery::Turn turn_;
  ReadContext context_;
  FileOpener opener_;
  Chunker chunker_;
  uint64_t consumed_ = 0;  // Since the last chunk.
  uint64_t consumed_of_file_ = 0;
};

}  // namespace mpcmatch
