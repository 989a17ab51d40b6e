#include "common/text/inputs.h"

#include <algorithm>

#include "common/text/compression.h"
#include "common/text/detect.h"
#include "common/text/encoding.h"
#include "common/text/file_source.h"
#include "common/text/readers.h"
#include "common/text/walk.h"

namespace mpcmatch {
namespace {

// Open reads the heads of files until it has taken this much from disk, counting a file as at
// least kLeastProbeCost. That is the first 1,024 small files or 64 large ones.
constexpr uint64_t kProbeBudget = 4 * kMiB;
constexpr uint64_t kLeastProbeCost = 4 * kKiB;

}  // namespace

// The paths are walked twice, to survey and to read, so that no list of all files is ever held.
class Inputs::State {
 public:
  State(std::vector<std::string> paths, InputOptions options)
      : paths_(std::move(paths)), options_(std::move(options)), format_(options_.format) {
    context_.on_warning = [this](std::string_view message) { Warn(message); };
    context_.on_read = [this](uint64_t size) {
      consumed_ += size;
      if (callbacks_ && callbacks_->on_progress) callbacks_->on_progress(consumed_);
    };
  }

  TextFormat format() const { return *format_; }
  std::optional<uint64_t> size() const { return size_; }

  absl::Status Survey() {
    MPC_RETURN_IF_ERROR(CheckEncoding(options_.encoding));
    MPC_RETURN_IF_ERROR(options_.filter.Check());
    std::vector<std::string> pipes;
    bool found_file = false;
    const WalkVisitor visitor{.on_file = [&](const WalkedFile& file) {
      found_file = true;
      size_ = size_ && file.size ? std::optional(*size_ + *file.size) : std::nullopt;
      if (file.rereadable) return Probe(file);
      pipes.push_back(file.path);
      return absl::OkStatus();
    }};
    for (const std::string& path : paths_)
      MPC_RETURN_IF_ERROR(Walk(path, options_.filter, visitor));

    if (!found_file && !(options_.filter.include.empty() && options_.filter.exclude.empty())) {
      Warn(
          "--include and --exclude leave no file to read; they are compared with whole names, as "
          "in '*.log'");
    }

    // In order, and no further than needed: one writer may be filling them in turn.
    for (size_t i = 0; i < pipes.size() && !format_; ++i) {
      MPC_ASSIGN_OR_RETURN(std::unique_ptr<Source> pipe, OpenSource(pipes[i], context_));
      MPC_RETURN_IF_ERROR(Agree(*pipe));
      open_pipes_.push_back(std::move(pipe));
    }
    if (!format_) format_ = TextFormat::kLines;  // A file that fills later cannot change it.
    return absl::OkStatus();
  }

  absl::Status Read(TextSink& sink, const InputCallbacks& callbacks) {
    callbacks_ = callbacks;
    for (const std::string& message : early_warnings_) Warn(message);
    if (format() == TextFormat::kRaw && !options_.encoding.empty()) {
      Warn("--encoding has no effect on the raw format; use --format lines to decode the text");
    }
    const WalkVisitor visitor{.on_file = [&](const WalkedFile& file) { return Read(file, sink); },
                              .on_skip = context_.on_warning};
    for (const std::string& path : paths_)
      MPC_RETURN_IF_ERROR(Walk(path, options_.filter, visitor));
    if (callbacks.on_progress) callbacks.on_progress(consumed_);
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<std::unique_ptr<Source>> OpenSource(const std::string& path,
                                                     const ReadContext& context) const {
    MPC_ASSIGN_OR_RETURN(std::unique_ptr<Source> source, OpenFileSource(path, context));
    if (!options_.decompress) return source;
    return Decompress(std::move(source));
  }

  absl::Status Probe(const WalkedFile& file) {
    if (options_.format || (format_ && probe_cost_ >= kProbeBudget)) return absl::OkStatus();
    probe_cost_ += std::clamp<uint64_t>(file.size.value_or(0), kLeastProbeCost, kHeadSize);
    const ReadContext silent{.buffer_size = kHeadSize};
    MPC_ASSIGN_OR_RETURN(const std::unique_ptr<Source> source, OpenSource(file.path, silent));
    return Agree(*source);
  }

  // The first input that is not empty sets the format, and the others must have the same.
  absl::Status Agree(Source& source) {
    MPC_ASSIGN_OR_RETURN(const auto detected, DetectFormat(source, options_.encoding));
    if (!detected || detected == format_) return absl::OkStatus();
    if (!format_) {
      format_ = detected;
      witness_ = source.name();
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError(
        Cat("the inputs differ in format: ", witness_, " is ", TextFormatName(*format_), " but ",
            source.name(), " is ", TextFormatName(*detected),
            "; choose one with --format, or pick files with --include or --exclude"));
  }

  absl::Status Read(const WalkedFile& file, TextSink& sink) {
    std::unique_ptr<Source> source;
    if (!file.rereadable && pipes_read_ < open_pipes_.size()) {
      source = std::move(open_pipes_[pipes_read_++]);
    } else {
      MPC_ASSIGN_OR_RETURN(source, OpenSource(file.path, context_));
      if (!options_.format) MPC_RETURN_IF_ERROR(Agree(*source));
    }
    if (callbacks_->on_file) callbacks_->on_file(source->name());
    return ReadText(std::move(source), format(), options_.encoding, sink);
  }

  void Warn(std::string_view message) {
    if (!callbacks_) {
      early_warnings_.emplace_back(message);
    } else if (callbacks_->on_warning) {
      callbacks_->on_warning(message);
    }
  }

  const std::vector<std::string> paths_;
  const InputOptions options_;
  ReadContext context_;

  std::optional<TextFormat> format_;
  std::string witness_ = "an empty input";  // The input that set format_.
  std::optional<uint64_t> size_ = 0;
  uint64_t probe_cost_ = 0;

  // The first pipes, whose heads Survey has taken. All but the last are empty.
  std::vector<std::unique_ptr<Source>> open_pipes_;
  size_t pipes_read_ = 0;

  std::optional<InputCallbacks> callbacks_;  // Absent until Read.
  std::vector<std::string> early_warnings_;
  uint64_t consumed_ = 0;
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
std::optional<uint64_t> Inputs::size() const { return state_->size(); }

absl::Status Inputs::Read(TextSink& sink, const InputCallbacks& callbacks) {
  return state_->Read(sink, callbacks);
}

}  // namespace mpcmatch
