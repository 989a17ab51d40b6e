#include "common/text/compression.h"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

#include "common/base/bytes.h"
#include "common/text/bgzf.h"
#include "common/text/codecs.h"
#include "common/text/lzw_source.h"
#include "common/text/signatures.h"

namespace mpcmatch {
namespace {

constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";
constexpr std::string_view kLz4Magic = "\x04\x22\x4D\x18";
constexpr std::string_view kLzmaMagic = {"\x5D\0\0", 3};

bool StartsGzip(Source& source) {
  if (!source.StartsWith("\x1F\x8B\x08")) return false;
  const std::string_view head = source.Peek(4);
  return head.size() < 4 || (head[3] & 0xE0) == 0;
}

// zstd and lz4 may have frames of other data, of any size, before and between their own.
bool StartsSkippableFrame(Source& source) {
  const std::string_view head = source.Peek();
  return !head.empty() && (head[0] & 0xF0) == 0x50 &&
         source.StartsWith(std::string{head[0], '\x2A', '\x4D', '\x18'});
}

// Only the frame after a skippable one tells which of the two it is, so zstd is a first guess.
bool StartsZstd(Source& source) {
  return source.StartsWith(kZstdMagic) || StartsSkippableFrame(source);
}

bool StartsLz4(Source& source) { return source.StartsWith(kLz4Magic); }

// It has no magic, but every encoder has the same defaults, and a dictionary of a round size.
bool StartsLzma(Source& source) {
  if (!source.StartsWith(kLzmaMagic)) return false;
  const std::string_view head = source.Peek(14);
  if (head.size() < 14 || head[13] != 0) return false;
  const uint64_t size = LittleEndian(head.substr(5, 8));
  const int bits = std::popcount(LittleEndian(head.substr(1, 4)));
  return (bits == 1 || bits == 2) && (size == UINT64_MAX || (size > 0 && size < uint64_t{1} << 40));
}

bool StartsLzw(Source& source) {
  if (!source.StartsWith("\x1F\x9D")) return false;
  const std::string_view head = source.Peek(3);
  return head.size() >= 3 && (head[2] & 0x7F) >= 9 && (head[2] & 0x7F) <= 16;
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
  std::unique_ptr<Codec> (*new_codec)();  // Null for .Z, which has a source of its own.
};

constexpr std::array<Compression, 7> kCompressions = {{
    {"gzip", ".gz", "\x1F\x8B", StartsGzip, NewGzipCodec},
    {"zstd", ".zst", kZstdMagic.substr(0, 2), StartsZstd, NewZstdCodec},
    {"xz", ".xz", "\xFD\x37", StartsXz, NewXzCodec},
    {"bzip2", ".bz2", "BZh", StartsBzip2, NewBzip2Codec},
    {"lzma", ".lzma", kLzmaMagic.substr(0, 2), StartsLzma, NewLzmaCodec},
    {"lz4", ".lz4", kLz4Magic.substr(0, 2), StartsLz4, NewLz4Codec},
    {".Z", ".Z", "\x1F\x9D", StartsLzw, nullptr},
}};

const Compression* CompressionOf(Source& source) {
  for (const Compression& kind : kCompressions) {
    // With the suffix as a witness, a damaged or cut header is an error and not a plain text.
    const bool named = source.name().ends_with(kind.suffix);
    const auto is_cut = [&] {
      return !source.Peek(0).empty() && kind.magic.starts_with(source.Peek(0));
    };
    if (kind.starts(source) ||
        (named && kind.new_codec != nullptr && (source.StartsWith(kind.magic) || is_cut()))) {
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
        kind_(&kind),
        codec_(kind.new_codec()),
        bgzf_(*input_),
        buffer_(std::make_unique_for_overwrite<char[]>(context().buffer_size)) {}

  bool IsDecompressed() const override { return true; }

  bool Stalls() override {
    return !bgzf_.has_members() && input_->Peek(0).empty() && input_->Stalls();
  }

 private:
  absl::StatusOr<std::string_view> Produce() override {
    MPC_ASSIGN_OR_RETURN(const std::string_view part, DecodeMore());
    if (!holds_bam_) holds_bam_ = BinarySequenceFormatOf(part) == TextFormat::kBam;
    return part;
  }

  // What was decoded ahead of a fault is given out first.
  absl::StatusOr<std::string_view> DecodeMore() {
    std::span<char> room(buffer_.get(), context().buffer_size);
    while (room.data() == buffer_.get()) {
      MPC_RETURN_IF_ERROR(fault_);
      if (!in_stream_ && kind_->starts == StartsGzip) {
        const absl::StatusOr<std::string_view> members = bgzf_.Next();
        if (!members.ok()) return Failure(members.status());
        started_ |= !members->empty();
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
    MPC_RETURN_IF_ERROR(SkipToStream());
    std::string_view rest = input_->Peek();
    if (rest.empty()) {
      MPC_RETURN_IF_ERROR(input_->status());
      return codec_->ExpectsMore() ? MissingEndOfBgzip() : absl::OkStatus();
    }
    if (!started_ && StartsLz4(*input_)) {
      kind_ = CompressionOf(*input_);
      codec_ = kind_->new_codec();
    }
    rest = input_->Peek(8);
    if (!started_ && kind_->magic.starts_with(rest)) return Truncated();
    if (!rest.starts_with(kind_->magic)) return PassOverTail(rest);
    in_stream_ = started_ = true;
    return Failure(codec_->Start(*input_));
  }

  // Older BAM files have no such block, and samtools too only warns of them.
  absl::Status MissingEndOfBgzip() const {
    constexpr std::string_view kFault =
        "the end-of-file block of bgzip is missing, so it may be truncated; get a whole copy, or "
        "pipe it through zcat";
    if (!holds_bam_.value_or(false)) return absl::DataLossError(Cat(name(), ": ", kFault));
    Warn(kFault);
    return absl::OkStatus();
  }

  // Passes over zeros and skippable frames.
  absl::Status SkipToStream() {
    const bool has_frames = kind_->starts == StartsZstd || kind_->starts == StartsLz4;
    for (std::string_view rest = input_->Peek(); !rest.empty(); rest = input_->Peek()) {
      if (rest.starts_with('\0')) {
        input_->Skip(std::min(rest.size(), rest.find_first_not_of('\0')));
      } else if (has_frames && StartsSkippableFrame(*input_)) {
        const std::string_view header = input_->Take(8);
        if (header.size() < 8 || !input_->Discard(LittleEndian(header.substr(4))))
          return Truncated();
      } else {
        return absl::OkStatus();
      }
    }
    return started_ ? absl::OkStatus() : Truncated();
  }

  // Signatures and padding often follow a gzip file, and gzip itself only warns of them. A member
  // that is cut inside its magic, or a bgzip file that lacks its end, is no such case.
  absl::Status PassOverTail(std::string_view tail) const {
    MPC_RETURN_IF_ERROR(input_->status());
    if (kind_->starts != StartsGzip || kind_->magic.starts_with(tail) || codec_->ExpectsMore()) {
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
    return Truncated();
  }

  absl::Status Truncated() const {
    MPC_RETURN_IF_ERROR(input_->status());
    return absl::DataLossError(
        Cat(name(), ": the ", kind_->name, " stream is truncated; get a whole copy of the file"));
  }

  absl::Status Failure(const absl::Status& reason) const {
    if (!absl::IsDataLoss(reason)) return Annotate(reason, Cat(name(), ": decoding ", kind_->name));
    return absl::DataLossError(Cat(name(), ": the ", kind_->name, " stream is corrupt (",
                                   reason.message(),
                                   "); get a sound copy, or search it with --no-decompress"));
  }

  const std::unique_ptr<Source> input_;
  const Compression* kind_;
  std::unique_ptr<Codec> codec_;
  BgzfDecoder bgzf_;
  const std::unique_ptr<char[]> buffer_;
  bool started_ = false;  // The first stream.
  bool in_stream_ = false;
  std::optional<bool> holds_bam_;
  absl::Status fault_;
};

}  // namespace

bool IsCompressed(Source& source) { return CompressionOf(source) != nullptr; }

bool MayBeCompressed(std::string_view head) {
  return (head.size() > 1 && head[1] == '\x2A' && (head[0] & 0xF0) == 0x50) ||
         std::ranges::any_of(kCompressions, [head](const auto& kind) {
           return head.starts_with(kind.magic.front());
         });
}

std::unique_ptr<Source> Decompress(std::unique_ptr<Source> source) {
  const Compression* kind = CompressionOf(*source);
  if (kind == nullptr) return source;
  std::unique_ptr<Source> content = kind->new_codec == nullptr
                                        ? MakeLzwSource(std::move(source))
                                        : std::make_unique<Decompressor>(std::move(source), *kind);
  if (IsCompressed(*content)) {
    content->Warn("it is compressed twice, and only the outer layer is removed; unpack it first");
  }
  return content;
}

std::string_view WithoutCompressionSuffix(std::string_view path) {
  for (const std::string_view suffix :
       {".gz", ".bgz", ".bgzf", ".zst", ".zstd", ".xz", ".bz2", ".lz4", ".lzma", ".z"}) {
    if (path.ends_with(suffix)) return path.substr(0, path.size() - suffix.size());
  }
  return path;
}

}  // namespace mpcmatch
