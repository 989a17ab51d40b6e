#include "common/text/compression.h"

#include <algorithm>
#include <array>

#include "common/text/bgzf.h"
#include "common/text/codecs.h"

namespace mpcmatch {
namespace {

constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";

bool StartsGzip(Source& source) {
  if (!source.StartsWith("\x1F\x8B\x08")) return false;
  const std::string_view head = source.Peek(4);
  return head.size() < 4 || (head[3] & 0xE0) == 0;
}

bool IsSkippableFrame(std::string_view head) {
  return head.size() >= 8 && (head[0] & 0xF0) == 0x50 && head.substr(1, 3) == "\x2A\x4D\x18";
}

// Skippable frames, such as pzstd writes first, also occur in LZ4: what follows them decides.
bool StartsZstd(Source& source) {
  std::string_view head = source.Peek();
  if (head.empty() || (head[0] & 0xF0) != 0x50) return source.StartsWith(kZstdMagic);
  if (!source.StartsWith(std::string{head[0], '\x2A', '\x4D', '\x18'})) return false;
  head = source.Peek(kHeadSize).substr(0, kHeadSize);
  while (IsSkippableFrame(head)) {
    uint64_t size = 0;
    for (size_t at = 7; at >= 4; --at) size = size << 8 | static_cast<uint8_t>(head[at]);
    head.remove_prefix(std::min<uint64_t>(8 + size, head.size()));
  }
  return head.starts_with(kZstdMagic);
}

bool StartsXz(Source& source) { return source.StartsWith({"\xFD\x37zXZ\0", 6}); }

// All ten bytes of bzip2's magic are printable. Byte 14 is not: it holds the top bits of an index
// that is below 900,000.
bool StartsBzip2(Source& source) {
  if (!source.StartsWith("BZh")) return false;
  const std::string_view head = source.Peek(15);
  if (head.size() < 10 || head[3] < '1' || head[3] > '9') return false;
  if (head.substr(4, 6) == "\x17\x72\x45\x38\x50\x90") return true;  // A stream without blocks.
  return head.substr(4, 6) == "1AY&SY" && head.size() >= 15 && (head[14] & 0x7F) <= 6;
}

struct Compression {
  std::string_view name;
  std::string_view suffix;
  std::string_view magic;  // Too short to go by alone.
  bool (*starts)(Source&);
  std::unique_ptr<Codec> (*new_codec)();
};

constexpr std::array<Compression, 4> kCompressions = {{
    {"gzip", ".gz", "\x1F\x8B", StartsGzip, NewGzipCodec},
    {"zstd", ".zst", kZstdMagic.substr(0, 2), StartsZstd, NewZstdCodec},
    {"xz", ".xz", "\xFD\x37", StartsXz, NewXzCodec},
    {"bzip2", ".bz2", "BZh", StartsBzip2, NewBzip2Codec},
}};

const Compression* CompressionOf(Source& source) {
  for (const Compression& kind : kCompressions) {
    // With the suffix as a witness, a damaged or cut header is an error and not a plain text.
    const bool named = source.name().ends_with(kind.suffix);
    if (kind.starts(source) || (named && source.StartsWith(kind.magic))) {
      return &kind;
    }
  }
  return nullptr;
}

class Decompressor final : public Source {
 public:
  Decompressor(std::unique_ptr<Source> input, const Compression& kind)
      : Source(input->name(), input->context()),
        input_(std::move(input)),
        kind_(kind),
        codec_(kind.new_codec()),
        bgzf_(*input_),
        buffer_(std::make_unique_for_overwrite<char[]>(context().buffer_size)) {}

  bool Stalls() override {
    return !bgzf_.has_members() && input_->Peek(0).empty() && input_->Stalls();
  }

 private:
  // What was decoded ahead of a fault is given out first.
  absl::StatusOr<std::string_view> Produce() override {
    std::span<char> room(buffer_.get(), context().buffer_size);
    while (room.data() == buffer_.get()) {
      MPC_RETURN_IF_ERROR(fault_);
      if (!in_stream_ && kind_.starts == StartsGzip) {
        const absl::StatusOr<std::string_view> members = bgzf_.Next();
        if (!members.ok()) return Failure(members.status());
        if (!members->empty()) return *members;
      }
      if (!in_stream_) MPC_RETURN_IF_ERROR(StartStream());
      if (!in_stream_) break;
      fault_ = Advance(room);
    }
    return std::string_view(buffer_.get(), room.data());
  }

  // Leaves in_stream_ false at the end of the input.
  absl::Status StartStream() {
    std::string_view rest = input_->Peek();
    for (; rest.starts_with('\0'); rest = input_->Peek()) {
      input_->Skip(std::min(rest.size(), rest.find_first_not_of('\0')));
    }
    if (rest.empty()) {
      if (input_->status().ok() && codec_->ExpectsMore()) {
        return absl::DataLossError(Cat(name(),
                                       ": the end-of-file block of bgzip is missing, so it may be "
                                       "truncated; get a whole copy, or pipe it through zcat"));
      }
      return input_->status();
    }
    rest = input_->Peek(8);
    if (!rest.starts_with(kind_.magic) && !(kind_.starts == StartsZstd && IsSkippableFrame(rest))) {
      return PassOverTail(rest);
    }
    in_stream_ = true;
    return Failure(codec_->Start(*input_));
  }

  // Signatures and padding often follow a gzip file, and gzip itself only warns of them. A member
  // that is cut inside its magic, or a bgzip file that lacks its end, is no such case.
  absl::Status PassOverTail(std::string_view tail) const {
    MPC_RETURN_IF_ERROR(input_->status());
    if (kind_.starts != StartsGzip || kind_.magic.starts_with(tail) || codec_->ExpectsMore()) {
      return Failure(absl::DataLossError("other data follows its end"));
    }
    Warn("the bytes after the gzip stream are not searched; to search those, use --no-decompress");
    return absl::OkStatus();
  }

  absl::Status Advance(std::span<char>& room) {
    const std::string_view offered = input_->Peek();
    const size_t room_before = room.size();
    std::string_view unused = offered;
    const absl::StatusOr<bool> ended = codec_->Run(unused, room);
    if (!ended.ok()) return Failure(ended.status());
    input_->Skip(offered.size() - unused.size());
    in_stream_ = !*ended;
    if (*ended || unused.size() < offered.size() || room.size() < room_before) {
      return absl::OkStatus();
    }
    MPC_RETURN_IF_ERROR(input_->status());
    return absl::DataLossError(
        Cat(name(), ": the ", kind_.name, " stream is truncated; get a whole copy of the file"));
  }

  absl::Status Failure(const absl::Status& reason) const {
    if (!absl::IsDataLoss(reason)) return Annotate(reason, Cat(name(), ": decoding ", kind_.name));
    return absl::DataLossError(Cat(name(), ": the ", kind_.name, " stream is corrupt (",
                                   reason.message(),
                                   "); get a sound copy, or search it with --no-decompress"));
  }

  const std::unique_ptr<Source> input_;
  const Compression& kind_;
  const std::unique_ptr<Codec> codec_;
  BgzfDecoder bgzf_;
  const std::unique_ptr<char[]> buffer_;
  bool in_stream_ = false;
  absl::Status fault_;
};

}  // namespace

bool IsCompressed(Source& source) { return CompressionOf(source) != nullptr; }

bool MayBeCompressed(std::string_view head) {
  return IsSkippableFrame(head) || std::ranges::any_of(kCompressions, [head](const auto& kind) {
           return head.starts_with(kind.magic.front());
         });
}

std::unique_ptr<Source> Decompress(std::unique_ptr<Source> source) {
  const Compression* kind = CompressionOf(*source);
  if (kind == nullptr) return source;
  auto content = std::make_unique<Decompressor>(std::move(source), *kind);
  if (IsCompressed(*content)) {
    content->Warn("it is compressed twice, and only the outer layer is removed; unpack it first");
  }
  return content;
}

std::string_view WithoutCompressionSuffix(std::string_view path) {
  for (const std::string_view suffix : {".gz", ".bgz", ".bgzf", ".zst", ".zstd", ".xz", ".bz2"}) {
    if (path.ends_with(suffix)) return path.substr(0, path.size() - suffix.size());
  }
  return path;
}

}  // namespace mpcmatch
