#include "common/text/codecs.h"

#include <bzlib.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <bit>

#include <isa-l/igzip_lib.h>

namespace mpcmatch {
namespace {

absl::Status WrongChecksum() { return absl::DataLossError("wrong checksum"); }
absl::Status InvalidCodes() { return absl::DataLossError("invalid data"); }
absl::Status NoMemoryToDecode() { return absl::ResourceExhaustedError("out of memory"); }
absl::Status WindowTooLarge(uint64_t limit) {
  return absl::ResourceExhaustedError(Cat("its window is past the limit of ", FormatSize(limit)));
}

// Calls `step` on a stream with the four fields that zlib made customary, and returns its result.
template <typename Stream, typename Step>
auto StepStream(Stream& stream, std::string_view& in, std::span<char>& out, Step step) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(in.data()));
  stream.avail_in = in.size();
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = out.size();
  const auto result = step(&stream);
  // After an error, ISA-L may leave a count that has wrapped below zero.
  in.remove_prefix(in.size() - std::min<size_t>(stream.avail_in, in.size()));
  out = out.last(std::min<size_t>(stream.avail_out, out.size()));
  return result;
}

class GzipCodec final : public Codec {
 public:
  GzipCodec() { isal_inflate_init(&state_); }

  // ISA-L misreads a header that is split between two calls, so it never sees one (RFC 1952).
  absl::Status Start(Source& input) override {
    enum : uint8_t { kHeaderCrc = 2, kExtra = 4, kName = 8, kComment = 16, kReserved = 0xE0 };
    isal_inflate_reset(&state_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;

    const std::string_view fixed = Take(input, 10);
    if (fixed.empty()) return absl::OkStatus();
    const uint8_t flags = fixed[3];
    if (fixed[2] != 8 || (flags & kReserved) != 0) return absl::DataLossError("invalid header");
    is_bgzip_ = false;
    if (const std::string_view size = Take(input, (flags & kExtra) != 0 ? 2 : 0); !size.empty()) {
      const size_t extra = static_cast<uint8_t>(size[0]) + 256 * static_cast<uint8_t>(size[1]);
      is_bgzip_ = Take(input, extra).starts_with("BC\2");
    }
    if ((flags & kName) != 0) SkipPastNul(input);
    if ((flags & kComment) != 0) SkipPastNul(input);
    if ((flags & kHeaderCrc) != 0) Take(input, 2);
    return absl::OkStatus();
  }

  absl::StatusOr<bool> Run(std::string_view& in, std::span<char>& out) override {
    const int result = StepStream(state_, in, out, isal_inflate);
    if (result < 0) return result == ISAL_INCORRECT_CHECKSUM ? WrongChecksum() : InvalidCodes();
    return state_.block_state == ISAL_BLOCK_FINISH;
  }

  // bgzip ends a file with an empty member.
  bool ExpectsMore() const override { return is_bgzip_ && state_.total_out > 0; }

 private:
  // If there are too few bytes, uses them up and returns none; Run will then find the end.
  static std::string_view Take(Source& input, size_t size) {
    const std::string_view bytes = input.Take(size);
    return bytes.size() == size ? bytes : std::string_view();
  }

  static void SkipPastNul(Source& input) {
    std::string_view byte = Take(input, 1);
    while (!byte.empty() && byte.front() != '\0') byte = Take(input, 1);
  }

  inflate_state state_;
  bool is_bgzip_ = false;
};

class ZstdCodec final : public Codec {
 public:
  ~ZstdCodec() override { ZSTD_freeDCtx(state_); }

  absl::Status Start(Source& input) override {
    if (state_ == nullptr) return NoMemoryToDecode();
    max_window_ = input.context().max_window;
    ZSTD_DCtx_setParameter(state_, ZSTD_d_windowLogMax, std::bit_width(max_window_) - 1);
    return absl::OkStatus();
  }

  absl::StatusOr<bool> Run(std::string_view& in, std::span<char>& out) override {
    ZSTD_inBuffer from{.src = in.data(), .size = in.size(), .pos = 0};
    ZSTD_outBuffer to{.dst = out.data(), .size = out.size(), .pos = 0};
    const size_t result = ZSTD_decompressStream(state_, &to, &from);
    in.remove_prefix(from.pos);
    out = out.subspan(to.pos);
    switch (ZSTD_getErrorCode(result)) {
      case ZSTD_error_no_error:
        return result == 0;
      case ZSTD_error_frameParameter_windowTooLarge:
        return WindowTooLarge(max_window_);
      case ZSTD_error_memory_allocation:
        return NoMemoryToDecode();
      default:
        return absl::DataLossError(ZSTD_getErrorName(result));
    }
  }

 private:
  ZSTD_DCtx* const state_ = ZSTD_createDCtx();
  uint64_t max_window_ = 0;
};

// Also for .lzma, the older container of the same codes.
class XzCodec final : public Codec {
 public:
  explicit XzCodec(bool old_container) : old_container_(old_container) {}
  ~XzCodec() override { lzma_end(&state_); }

  absl::Status Start(Source& input) override {
    max_window_ = input.context().max_window;
    const lzma_ret result = old_container_ ? lzma_alone_decoder(&state_, max_window_)
                                           : lzma_stream_decoder(&state_, max_window_, 0);
    return result == LZMA_OK ? absl::OkStatus() : NoMemoryToDecode();
  }

  absl::StatusOr<bool> Run(std::string_view& in, std::span<char>& out) override {
    switch (StepStream(state_, in, out, [](auto* state) { return lzma_code(state, LZMA_RUN); })) {
      case LZMA_STREAM_END:
        return true;
      case LZMA_OK:
      case LZMA_BUF_ERROR:
        return false;
      case LZMA_MEMLIMIT_ERROR:
        return WindowTooLarge(max_window_);
      case LZMA_MEM_ERROR:
        return NoMemoryToDecode();
      default:
        return InvalidCodes();
    }
  }

 private:
  const bool old_container_;
  lzma_stream state_{};
  uint64_t max_window_ = 0;
};

class Lz4Codec final : public Codec {
 public:
  Lz4Codec() { LZ4F_createDecompressionContext(&state_, LZ4F_VERSION); }
  ~Lz4Codec() override { LZ4F_freeDecompressionContext(state_); }

  absl::Status Start(Source& /*input*/) override {
    return state_ == nullptr ? NoMemoryToDecode() : absl::OkStatus();
  }

  absl::StatusOr<bool> Run(std::string_view& in, std::span<char>& out) override {
    size_t read = in.size();
    size_t written = out.size();
    const size_t result =
        LZ4F_decompress(state_, out.data(), &written, in.empty() ? "" : in.data(), &read, nullptr);
    if (LZ4F_isError(result) != 0) return absl::DataLossError(LZ4F_getErrorName(result));
    in.remove_prefix(read);
    out = out.subspan(written);
    return result == 0;
  }

 private:
  LZ4F_dctx* state_ = nullptr;
};

class Bzip2Codec final : public Codec {
 public:
  ~Bzip2Codec() override { BZ2_bzDecompressEnd(&state_); }

  absl::Status Start(Source& /*input*/) override {
    BZ2_bzDecompressEnd(&state_);  // Harmless before the first stream.
    return BZ2_bzDecompressInit(&state_, 0, 0) == BZ_OK ? absl::OkStatus() : NoMemoryToDecode();
  }

  absl::StatusOr<bool> Run(std::string_view& in, std::span<char>& out) override {
    const int result = StepStream(state_, in, out, BZ2_bzDecompress);
    if (result < 0) return result == BZ_MEM_ERROR ? NoMemoryToDecode() : InvalidCodes();
    return result == BZ_STREAM_END;
  }

 private:
  bz_stream state_{};
};

}  // namespace

std::unique_ptr<Codec> NewGzipCodec() { return std::make_unique<GzipCodec>(); }
std::unique_ptr<Codec> NewZstdCodec() { return std::make_unique<ZstdCodec>(); }
std::unique_ptr<Codec> NewXzCodec() { return std::make_unique<XzCodec>(false); }
std::unique_ptr<Codec> NewLzmaCodec() { return std::make_unique<XzCodec>(true); }
std::unique_ptr<Codec> NewLz4Codec() { return std::make_unique<Lz4Codec>(); }
std::unique_ptr<Codec> NewBzip2Codec() { return std::make_unique<Bzip2Codec>(); }

}  // namespace mpcmatch
