// Reads any bytes as an input, twice, and checks that the size of the buffers changes nothing.
// The first byte chooses the format and encoding, and the second the size.

#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>

#include "common/text/compression.h"
#include "common/text/detect.h"
#include "common/text/readers.h"

namespace mpcmatch {
namespace {

// Stops a small input that expands to a great deal.
class BoundedTranscript final : public RecordSink {
 public:
  absl::Status StartSection(std::string_view name) override {
    if (name.size() > kMaxNameSize) std::abort();
    return Append(Cat("[", name, "]"));
  }

  absl::Status Append(std::string_view bytes) override {
    text_ += bytes;
    return text_.size() <= kMiB ? absl::OkStatus() : absl::ResourceExhaustedError("enough");
  }

  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

// Nothing if the input is refused.
std::optional<std::string> ReadFuzzed(std::string_view bytes, uint8_t choice, size_t buffer_size) {
  constexpr std::array kEncodings = {"", "", "", "cp1252", "cp932", "utf-16"};
  const std::string encoding = kEncodings[choice / 16 % kEncodings.size()];
  const ReadContext context{.buffer_size = buffer_size, .max_window = 16 * kMiB};
  auto source = Decompress(std::make_unique<MemorySource>("input", context, bytes));

  std::optional<TextFormat> format = static_cast<TextFormat>(choice % 16);
  if (format > TextFormat::kEmbl) {
    format = DetectFormat(source, {.encoding = encoding, .wants_sequences = choice % 2 == 0});
  }
  if (!format) return std::nullopt;
  const auto decoded = DecodeFor(*format, std::move(source), encoding);
  BoundedTranscript transcript;
  if (!decoded.ok() || !ReadDecoded(**decoded, *format, transcript).ok()) return std::nullopt;
  return transcript.text();
}

}  // namespace
}  // namespace mpcmatch

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using mpcmatch::ReadFuzzed;
  if (size < 2) return 0;
  std::string bytes(reinterpret_cast<const char*>(data) + 2, size - 2);
  // The head reaches a reader in one piece, so a long header sometimes puts the bytes behind it.
  if (data[1] >= 248) {
    bytes.insert(0, (data[0] % 2 == 0 ? ">x " : "@x ") + std::string(mpcmatch::kHeadSize, 'y'));
  }
  const size_t usual_size = mpcmatch::ReadContext().buffer_size;
  if (ReadFuzzed(bytes, data[0], 1 + data[1]) != ReadFuzzed(bytes, data[0], usual_size)) {
    std::abort();
  }
  return 0;
}
