#include "common/input/file_reader.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/input/archive.h"
#include "common/input/archive_walk.h"
#include "common/input/parts.h"
#include "common/text/compression.h"
#include "common/text/detect.h"
#include "common/text/file_source.h"
#include "common/text/head_watch.h"
#include "common/text/readers.h"
#include "common/text/signatures.h"

namespace mpcmatch {
namespace {

// The files behind one of this size, which may well be compressed, are left to another thread.
constexpr uint64_t kSlowFileSize = 256 * kKiB;

// On a local disk, a read that is cut short by anything but the end gives whole sectors.
bool ReachesTheEnd(std::string_view head) { return head.size() % 512 != 0; }

std::unique_ptr<Source> DecompressIfWanted(std::unique_ptr<Source> source,
                                           const InputOptions& options) {
  return options.decompress ? Decompress(std::move(source)) : std::move(source);
}

}  // namespace

LiveHead LiveHeadFor(const InputOptions& options) {
  if (options.format) return LiveHead::kOneLine;
  return options.all_or_nothing || options.hints.binary_pattern ? LiveHead::kWhole
                                                                : LiveHead::kEnoughForFormat;
}

absl::StatusOr<std::unique_ptr<Source>> OpenInput(const std::string& path,
                                                  const InputOptions& options,
                                                  const ReadContext& context) {
  MPC_ASSIGN_OR_RETURN(std::unique_ptr<Source> source, OpenFileSource(path, context));
  return DecompressIfWanted(std::move(source), options);
}

FileReader::FileReader(const Shared& shared, Delivery::Turn turn)
    : shared_(shared),
      turn_(std::move(turn)),
      context_{.threads = shared.options.threads,
               .on_warning =
                   [this](std::string_view message) {
                     shared_.delivery.AddWarning(turn_, std::string(message)).IgnoreError();
                   },
               .on_read =
                   [this](uint64_t size) {
                     consumed_ += size;
                     consumed_of_file_ += size;
                   },
               .on_pause = [this] { return Pause(); },
               .stop = &shared.stop,
               .live_head = LiveHeadFor(shared.options)},
      chunker_(shared.chunking, shared.pool, [this](std::shared_ptr<Chunk> chunk, bool last) {
        absl::Status status =
            shared_.delivery.AddChunk(turn_, std::move(chunk), std::exchange(consumed_, 0), last);
        if (!status.ok()) shared_.stop.Cancel(status);
        return status;
      }) {}

absl::Status FileReader::ReadEntries(std::vector<WalkEntry> entries) {
  for (size_t i = 0; i < entries.size(); ++i) {
    const auto leave_the_rest = [&] {
      if (i + 1 == entries.size()) return;
      std::vector rest(std::move_iterator(entries.begin() + i + 1),
                       std::move_iterator(entries.end()));
      entries.resize(i + 1);
      turn_.task.Then([&shared = shared_, rest = std::move(rest)](OrderedTask& task) mutable {
        return FileReader(shared, {task}).ReadEntries(std::move(rest));
      });
    };
    const auto next_path = i + 1 < entries.size() ? entries[i + 1].path : std::string_view();
    MPC_RETURN_IF_ERROR(Survive(ReadEntry(entries[i], next_path, leave_the_rest)));
  }
  return Finish();
}

absl::Status FileReader::ReadOpened(const WalkEntry& entry,
                                    absl::StatusOr<std::unique_ptr<Source>> source) {
  MPC_RETURN_IF_ERROR(
      Survive(source.ok() ? ReadFile(*std::move(source), entry.named) : source.status()));
  return Finish();
}

absl::Status FileReader::ReadEntry(const WalkEntry& entry, std::string_view next_path,
                                   absl::FunctionRef<void()> on_slow_file) {
  if (entry.kind == WalkEntry::Kind::kSkipped) {
    return shared_.delivery.AddWarning(turn_, Cat(entry.problem.message()));
  }
  MPC_RETURN_IF_ERROR(entry.problem);
  consumed_of_file_ = 0;
  MPC_ASSIGN_OR_RETURN(File file, opener_.Open(entry.path, next_path));
  std::string_view head;
  if (entry.on_local_disk) {
    MPC_ASSIGN_OR_RETURN(head, ReadHeadOfPlainLines(file));
    if (ReachesTheEnd(head)) {
      shared_.closer.Add(std::move(file));
      return AddPlainLines(entry.path, head, nullptr);
    }
  }
  MPC_ASSIGN_OR_RETURN(std::unique_ptr<Source> source, MakeFileSource(std::move(file), context_));
  const std::optional<FileRange> range = source->Rest();
  if (range && range->size() >= kSlowFileSize) on_slow_file();
  if (head.empty() || !range || range->size() < head.size() ||
      chunker_.WantsMapping(range->size())) {
    return ReadFile(DecompressIfWanted(std::move(source), shared_.options), entry.named);
  }
  source = OpenFilePart({range->file, head.size(), range->end}, 0, context_);
  return AddPlainLines(entry.path, head, source.get());
}

// Most files in a folder are small plain texts, which need none of the stages. So this reads a
// file's head straight to the place that it would have in the chunk, and gives it if it is of one.
absl::StatusOr<std::string_view> FileReader::ReadHeadOfPlainLines(const File& file) {
  const InputOptions& options = shared_.options;
  const TextFormat expected = shared_.common_format != nullptr
                                  ? shared_.common_format->format
                                  : options.format.value_or(TextFormat::kLines);
  if (expected != TextFormat::kLines || !options.hints.encoding.empty() || options.copy_sequences)
    return std::string_view();
  MPC_ASSIGN_OR_RETURN(const std::span<char> room, chunker_.RoomForLines());
  if (room.empty()) return std::string_view();
  MPC_ASSIGN_OR_RETURN(const size_t size, file.ReadAt(0, room.data(), kHeadSize));
  const std::string_view head(room.data(), size);
  const bool minds_sequences = options.may_want_sequences || options.hints.wants_sequences;
  const bool plain =
      IsPlainLines(file.path(), head, options.format.has_value()) &&
      !(minds_sequences && (AnnotatedSequenceFormatOf(head) || IsInterleavedAlignment(head)));
  return plain ? head : std::string_view();
}

absl::Status FileReader::AddPlainLines(std::string_view name, std::string_view head, Source* rest) {
  consumed_ += head.size();
  MPC_RETURN_IF_ERROR(chunker_.StartFile(TextFormat::kLines, nullptr));
  MPC_RETURN_IF_ERROR(chunker_.StartSection(name));
  MPC_RETURN_IF_ERROR(chunker_.Append(head));
  return EndFile(rest == nullptr ? absl::OkStatus() : rest->Drain(chunker_));
}

absl::Status FileReader::ReadFile(std::unique_ptr<Source> source, bool named) {
  const InputOptions& options = shared_.options;
  if (options.filter.opens_archives && IsArchive(*source))
    return ReadArchive(std::move(source), named);
  const std::optional<TextFormat> format =
      options.format ? options.format : DetectFormat(source, options.hints);
  if (!format) return source->status();
  if (!options.format && format == TextFormat::kLines) {
    source = WatchHead(std::move(source), options.hints);
  }
  if (shared_.common_format != nullptr) {
    MPC_RETURN_IF_ERROR(shared_.common_format->Check(*format, source->name()));
  }
  if (options.copy_sequences && !HasSequences(*format)) {
    const std::string reason =
        Cat("--output fastx needs sequences, and it is ", TextFormatName(*format));
    if (named) return source->Malformed(reason);
    source->Warn(Cat("skipped, as ", reason));
    return source->status();
  }
  if (std::optional<FileAdvice> advice = AdviseOnFile(*source, *format, options)) {
    MPC_RETURN_IF_ERROR(shared_.delivery.AddAdvice(turn_, *std::move(advice)));
  }
  MPC_ASSIGN_OR_RETURN(source, DecodeFor(*format, std::move(source), options.hints.encoding));
  const bool noted = shared_.names_files && HasSequences(*format);
  FileName name = noted ? std::make_shared<const std::string>(source->name()) : nullptr;

  std::optional<FileRange> range = RangeToReadInParts(*source, *format);
  if (!range) return ReadRecords(*source, *format, std::move(name));
  consumed_ -= std::min<uint64_t>(consumed_, source->Peek(0).size());  // It will be read again.
  const auto file = std::make_shared<const LargeFile>(LargeFile{*format, std::move(name), *range});
  turn_.task.Then([&shared = shared_, file](OrderedTask& task) {
    return FileReader(shared, {task, file->failed}).ReadPart(file, file->range.begin);
  });
  return absl::OkStatus();
}

absl::Status FileReader::ReadArchive(std::unique_ptr<Source> archive, bool named) {
  const std::string name = archive->name();
  bool found_member = false;
  MPC_RETURN_IF_ERROR(WalkArchive(
      std::move(archive), [this] { return consumed_of_file_; }, shared_.options,
      [&](absl::StatusOr<std::unique_ptr<Source>> member) {
        found_member = true;
        return Survive(member.ok() ? ReadFile(*std::move(member), /*named=*/false)
                                   : member.status());
      }));
  if (found_member || !named || shared_.options.filter.include.empty()) return absl::OkStatus();
  return shared_.delivery.AddWarning(
      turn_,
      Cat(name,
          ": --include leaves no member to read; it is compared with whole names, as in '*.log'"));
}

absl::Status FileReader::ReadPart(const std::shared_ptr<const LargeFile>& file, uint64_t begin) {
  FileRange part{file->range.file, begin, file->range.end};
  part.end = EndOfFirstPart(part, file->format);
  if (part.end < file->range.end && !*file->failed) {
    turn_.task.Then([&shared = shared_, file, next = part.end](OrderedTask& task) {
      return FileReader(shared, {task, file->failed}).ReadPart(file, next);
    });
  }
  const std::unique_ptr<Source> source = OpenFilePart(part, file->range.begin, context_);
  MPC_RETURN_IF_ERROR(Survive(ReadRecords(*source, file->format, file->name)));
  return Finish();
}

absl::Status FileReader::ReadRecords(Source& source, TextFormat format, FileName name) {
  MPC_RETURN_IF_ERROR(chunker_.StartFile(BaseFormat(format), std::move(name)));
  return EndFile(ReadDecoded(source, format, chunker_));
}

absl::Status FileReader::EndFile(absl::Status outcome) {
  MPC_RETURN_IF_ERROR(shared_.stop.status());
  MPC_RETURN_IF_ERROR(chunker_.EndFile(/*whole=*/outcome.ok()));
  return outcome;
}

absl::Status FileReader::Survive(absl::Status outcome) {
  if (outcome.ok() || shared_.stop.cancelled()) return shared_.stop.status();
  MPC_RETURN_IF_ERROR(chunker_.Flush());
  return shared_.delivery.AddError(turn_, std::move(outcome));
}

absl::Status FileReader::Pause() {
  MPC_RETURN_IF_ERROR(chunker_.Flush());
  return chunker_.InHugeRecord() ? absl::OkStatus() : shared_.delivery.AddPause(turn_);
}

absl::Status FileReader::Finish() {
  MPC_RETURN_IF_ERROR(chunker_.Flush());
  return consumed_ == 0 ? absl::OkStatus() : shared_.delivery.AddProgress(turn_, consumed_);
}

}  // namespace mpcmatch
