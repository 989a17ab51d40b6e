#include "common/input/inputs.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "common/input/archive.h"
#include "common/input/archive_walk.h"
#include "common/input/file_reader.h"
#include "common/text/detect.h"
#include "common/text/file_source.h"
#include "common/text/transcoder.h"

namespace mpcmatch {
namespace {

// For a dataset, Open reads the heads of files until it has taken this much from disk, counting a
// file as at least kLeastProbeCost. That is the first 1,024 small files or 64 large ones.
constexpr uint64_t kProbeBudget = 4 * kMiB;
constexpr uint64_t kLeastProbeCost = 4 * kKiB;
// The files of a task should fill several chunks, since its last is left half empty. Tasks start
// small so that a small folder keeps all threads busy, and grow with the files that have been seen.
constexpr size_t kLeastFilesPerTask = 96;
constexpr size_t kMostFilesPerTask = 384;

// A text that is not searched as it comes has no use for formats and pauses.
class OneText final : public StreamSink {
 public:
  explicit OneText(TextSink& sink) : sink_(sink) {}

  absl::Status StartSection(std::string_view name) override { return sink_.StartSection(name); }
  absl::Status Append(std::string_view bytes) override { return sink_.Append(bytes); }
  absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                            std::string_view bytes) override {
    return sink_.AppendMapped(mapping, bytes);
  }
  absl::Status SetFormat(v1::Format /*format*/) override { return absl::OkStatus(); }
  absl::Status Pause() override { return absl::OkStatus(); }
  Cancellation& stop() override { return never_; }

 private:
  TextSink& sink_;
  Cancellation never_;
};

}  // namespace

// The paths are walked twice, to survey and to read, so that no list of all files is ever held.
class Inputs::State {
 public:
  State(std::vector<std::string> paths, InputOptions options)
      : paths_(std::move(paths)), options_(std::move(options)), walk_(paths_, options_.filter) {
    if (options_.format) first_ = CommonFormat{*options_.format};
  }

  TextFormat format() const { return first_.value_or(CommonFormat()).format; }
  bool has_format() const { return first_.has_value(); }
  std::optional<uint64_t> size() const { return size_; }

  bool is_one_file() const {
    return paths_.size() == 1 && first_ && first_->witness == paths_.front();
  }
  bool has_one_format() const {
    return is_one_file() || options_.format || options_.all_or_nothing;
  }
  bool formats_differ() const { return formats_differ_; }

  absl::Status Survey() {
    MPC_RETURN_IF_ERROR(CheckEncoding(options_.hints.encoding));
    MPC_RETURN_IF_ERROR(options_.filter.Check());
    if (!options_.all_or_nothing) std::ranges::for_each(paths_, [this](auto& p) { AddSize(p); });
    Walk walk(paths_, options_.filter);
    std::vector<std::string> streams;
    while (const std::optional<WalkEntry> entry = walk.Next()) {
      if (entry->kind == WalkEntry::Kind::kSkipped) continue;
      found_input_ = true;
      const bool only_input = entry->named && paths_.size() == 1;
      if (options_.all_or_nothing || only_input) MPC_RETURN_IF_ERROR(entry->problem);
      if (options_.all_or_nothing) AddSize(entry->path);
      if (entry->kind == WalkEntry::Kind::kStream) streams.push_back(entry->path);
      if (entry->kind == WalkEntry::Kind::kFile)
        MPC_RETURN_IF_ERROR(Tolerate(ProbeFile(entry->path)));
      if (first_ && !options_.all_or_nothing && (!options_.compare_formats || formats_differ_))
        break;
    }
    // In order, and no further than needed: one writer may be filling them in turn.
    for (size_t i = 0; i < streams.size() && !first_; ++i) {
      MPC_RETURN_IF_ERROR(Tolerate(ProbeStream(streams[i])));
    }
    return absl::OkStatus();
  }

  absl::Status Read(StreamSink& sink, const InputCallbacks& callbacks) {
    if (callbacks.on_warning) {
      for (const std::string& message : EarlyWarnings()) callbacks.on_warning(message);
    }
    Cancellation stop;
    const Cancellation::Subscription on_stop(sink.stop(),
                                             [&] { stop.Cancel(sink.stop().status()); });
    const CommonFormat common = first_.value_or(CommonFormat());
    ChunkPool pool;
    FileCloser closer;
    Delivery delivery(options_, callbacks, sink);
    const FileReader::Shared shared{
        .options = options_,
        .common_format = options_.all_or_nothing ? &common : nullptr,
        .chunking = {.keep_empty = options_.keep_empty,
                     .keep_copies = options_.copy_sequences,
                     .prefix_names = options_.prefix_names},
        .names_files = callbacks.origins != nullptr || options_.prefix_names,
        .stop = stop,
        .pool = pool,
        .closer = closer,
        .delivery = delivery};
    return OrderedTask::Run(options_.threads, stop, std::bind_front(&State::ReadOn, this, &shared));
  }

 private:
  // A stream whose head the survey has taken.
  struct OpenedStream {
    ReadContext context;
    absl::StatusOr<std::unique_ptr<Source>> source;
    uint64_t consumed = 0;
  };

  void AddSize(const std::string& path) {
    const std::optional<uint64_t> size = SizeOfInput(path);
    size_ = size_ && size ? std::optional(*size_ + *size) : std::nullopt;
  }

  // A search meets the fault again when it reads the file, and reports it then.
  absl::Status Tolerate(const absl::Status& fault) const {
    return options_.all_or_nothing ? fault : absl::OkStatus();
  }

  absl::Status ProbeFile(const std::string& path) {
    if (options_.format || (first_ && probe_cost_ >= kProbeBudget && !options_.compare_formats))
      return absl::OkStatus();
    probe_cost_ += std::clamp<uint64_t>(SizeOfInput(path).value_or(0), kLeastProbeCost, kHeadSize);
    const ReadContext silent{.buffer_size = kHeadSize};
    MPC_ASSIGN_OR_RETURN(std::unique_ptr<Source> source, OpenInput(path, options_, silent));
    if (!WillBeOpened(*source)) return Probe(source);

    const absl::Status enough = absl::CancelledError("the format is known");
    const absl::Status status = WalkArchive(
        std::move(source), [&path] { return SizeOfInput(path).value_or(0); }, options_,
        [&](absl::StatusOr<std::unique_ptr<Source>> member) {
          MPC_RETURN_IF_ERROR(member.ok() ? Probe(*member) : member.status());
          return first_ && !options_.compare_formats ? enough : absl::OkStatus();
        });
    return status == enough ? absl::OkStatus() : status;
  }

  absl::Status ProbeStream(const std::string& path) {
    OpenedStream& stream = opened_.emplace_back();
    stream.context.on_warning = [this](std::string_view text) { warnings_.emplace_back(text); };
    stream.context.on_read = [&stream](uint64_t size) { stream.consumed += size; };
    stream.context.live_head = LiveHeadFor(options_);
    stream.source = OpenInput(path, options_, stream.context);
    MPC_RETURN_IF_ERROR(stream.source.status());
    if (!WillBeOpened(**stream.source)) return Probe(*stream.source);
    first_.emplace();  // A search needs no more than a guess.
    return absl::InvalidArgumentError(Cat(
        path, ": the format of an archive in a pipe is not known in time; name it with --format"));
  }

  bool WillBeOpened(Source& source) const {
    return options_.filter.opens_archives && IsArchive(source);
  }

  absl::Status Probe(std::unique_ptr<Source>& source) {
    const std::optional<TextFormat> format = DetectFormat(source, options_.hints);
    if (format && !first_) first_ = {*format, source->name()};
    formats_differ_ |= format && format != first_->format;
    MPC_RETURN_IF_ERROR(source->status());
    return format ? first_->Check(*format, source->name()) : absl::OkStatus();
  }

  std::vector<std::string> EarlyWarnings() const {
    std::vector<std::string> warnings = warnings_;
    if (!found_input_ && !(options_.filter.include.empty() && options_.filter.exclude.empty())) {
      warnings.emplace_back(
          "--include and --exclude leave no file to read; they are compared with whole names, as "
          "in '*.log'");
    }
    if (format() == TextFormat::kRaw && has_one_format() && !options_.hints.encoding.empty()) {
      warnings.emplace_back(
          "--encoding has no effect on the raw format; use --format lines to decode the text");
    }
    return warnings;
  }

  // Takes the next files of the walk, and leaves the rest of it to the next task.
  absl::Status ReadOn(const FileReader::Shared* shared, OrderedTask& task) {
    const size_t wanted = std::clamp(files_taken_ / (8 * std::max<size_t>(options_.threads, 1)),
                                     kLeastFilesPerTask, kMostFilesPerTask);
    std::vector<WalkEntry> files;
    files.reserve(wanted);
    std::optional<WalkEntry> stream;
    while (files.size() < wanted && !stream) {
      std::optional<WalkEntry> entry = walk_.Next();
      if (!entry) break;
      if (entry->kind == WalkEntry::Kind::kStream) {
        stream = std::move(entry);
      } else {
        files.push_back(*std::move(entry));
      }
    }
    files_taken_ += files.size();
    if (files.size() == wanted) {
      task.Then(std::bind_front(&State::ReadOn, this, shared));
    } else if (stream) {
      if (files.empty()) return ReadOneStream(shared, *stream, task);
      task.Then(std::bind_front(&State::ReadOneStream, this, shared, *stream));
    }
    return FileReader(*shared, {task}).ReadEntries(std::move(files));
  }

  // Nothing behind a stream is read before it has ended, since that may be the same stream again.
  absl::Status ReadOneStream(const FileReader::Shared* shared, const WalkEntry& entry,
                             OrderedTask& task) {
    task.Afterwards(std::bind_front(&State::ReadOn, this, shared));
    FileReader reader(*shared, {task});
    if (streams_read_ == opened_.size()) return reader.ReadEntries({entry});
    OpenedStream& stream = opened_[streams_read_++];
    stream.context = reader.context();
    stream.context.on_read(stream.consumed);
    return reader.ReadOpened(entry, std::move(stream.source));
  }

  const std::vector<std::string> paths_;
  const InputOptions options_;

  std::optional<CommonFormat> first_;
  std::optional<uint64_t> size_ = 0;
  uint64_t probe_cost_ = 0;
  bool found_input_ = false;
  bool formats_differ_ = false;
  std::deque<OpenedStream> opened_;  // The first streams. All but the last are empty.
  std::vector<std::string> warnings_;

  // One task at a time uses these.
  Walk walk_;
  size_t files_taken_ = 0;
  size_t streams_read_ = 0;
};

absl::StatusOr<Inputs> Inputs::Open(std::vector<std::string> paths, InputOptions options) {
  if (paths.empty()) paths.emplace_back(kStandardInput);
  auto state = std::make_unique<State>(std::move(paths), std::move(options));
  MPC_RETURN_IF_ERROR(state->Survey());
  return Inputs(std::move(state));
}

Inputs::Inputs(std::unique_ptr<State> state) : state_(std::move(state)) {}
Inputs::Inputs(Inputs&&) noexcept = default;
Inputs& Inputs::operator=(Inputs&&) noexcept = default;
Inputs::~Inputs() = default;

TextFormat Inputs::format() const { return state_->format(); }
bool Inputs::has_format() const { return state_->has_format(); }
bool Inputs::has_one_format() const { return state_->has_one_format(); }
bool Inputs::is_one_file() const { return state_->is_one_file(); }
bool Inputs::formats_differ() const { return state_->formats_differ(); }
std::optional<uint64_t> Inputs::size() const { return state_->size(); }

absl::Status Inputs::Read(StreamSink& sink, const InputCallbacks& callbacks) {
  return state_->Read(sink, callbacks);
}

absl::Status Inputs::ReadAsOneText(TextSink& sink, const InputCallbacks& callbacks) {
  OneText text(sink);
  return state_->Read(text, callbacks);
}

}  // namespace mpcmatch
