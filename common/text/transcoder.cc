#include "common/text/transcoder.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>

#include <absl/strings/match.h>

#include "common/base/utf8.h"
#include "common/text/utf16_watch.h"

namespace mpcmatch {
namespace {

using Converter = std::unique_ptr<void, decltype(&iconv_close)>;

absl::StatusOr<Converter> OpenConverter(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) != -1) return Converter(converter, iconv_close);
  return absl::InvalidArgumentError(
      Cat("unknown --encoding ", Quote(encoding),
          "; use a name from `iconv --list`, such as latin1, cp1252 or cp932"));
}

// Whether `converter` takes ASCII for ASCII, as code pages do and UTF-16 does not.
bool KeepsAscii(const Converter& converter) {
  std::string sample = "Aa0 \n.";
  std::array<char, 64> converted{};
  char* in = sample.data();
  char* out = converted.data();
  size_t left = sample.size();
  size_t room = converted.size();
  iconv(converter.get(), &in, &left, &out, &room);
  iconv(converter.get(), nullptr, nullptr, &out, &room);
  return std::string_view(converted.data(), out) == sample;
}

// Whether a byte that starts a character of UTF-8 starts one of several bytes in this code page
// too.
bool HasLeadBytes(const Converter& converter) {
  char lead = '\xC4';
  std::array<char, 16> converted{};
  char* in = &lead;
  char* out = converted.data();
  size_t left = 1;
  size_t room = converted.size();
  iconv(converter.get(), &in, &left, &out, &room);
  return left == 1 && errno == EINVAL;
}

size_t AsciiPrefixSize(std::string_view bytes) {
  return std::ranges::find_if(bytes, [](uint8_t byte) { return byte >= 0x80; }) - bytes.begin();
}

// Whether the head of `source` is valid UTF-8 that is not all ASCII. Text in a code page hardly
// ever is.
bool GoesOnInUtf8(Source& source) {
  const std::string_view head = source.PeekHead();
  Utf8Validator utf8;
  utf8.Feed(head);
  return AsciiPrefixSize(head) < head.size() &&
         (source.HeadIsAll() ? utf8.valid() : !utf8.failed());
}

class Transcoder final : public Source {
 public:
  // A byte-order mark of `mark_size` bytes has been taken from `input` already.
  Transcoder(std::unique_ptr<Source> input, uint64_t mark_size, std::string encoding,
             Converter converter)
      : Source(input->name(), input->context()),
        input_(std::move(input)),
        marked_(mark_size > 0),
        offset_(mark_size),
        encoding_(std::move(encoding)),
        converter_(std::move(converter)),
        capacity_(std::max(context().buffer_size, kLongestOutput)),
        buffer_(std::make_unique_for_overwrite<char[]>(capacity_)),
        may_be_utf8_(!marked_ && KeepsAscii(converter_)) {
    if (absl::StartsWithIgnoreCase(encoding_, "utf-16")) utf16_watch_.emplace(offset_);
    if (may_be_utf8_) CheckForUtf8();
  }

  bool Stalls() override { return input_->Peek(0).empty() && input_->Stalls(); }

 private:
  // Room for what any one input character becomes; in TSCII, that is four characters.
  static constexpr size_t kLongestOutput = 32;

  absl::StatusOr<std::string_view> Produce() override {
    // A file among those in a code page may be in UTF-8. Its first other byte than ASCII tells.
    if (may_be_utf8_ && !is_utf8_ && AsciiPrefixSize(input_->Peek().substr(0, 1)) == 0) {
      may_be_utf8_ = false;
      CheckForUtf8();
    }
    if (!is_utf8_) return Convert();
    if (input_->Peek().empty()) MPC_RETURN_IF_ERROR(input_->status());
    return input_->Take(input_->Peek().size());
  }

  // A word or two in a Chinese or Korean code page can be valid UTF-8 by chance, and then reads as
  // characters of two bytes.
  void CheckForUtf8() {
    is_utf8_ = GoesOnInUtf8(*input_);
    if (!is_utf8_ || !HasLeadBytes(converter_)) return;
    if (std::ranges::any_of(input_->PeekHead(), [](uint8_t byte) { return byte >= 0xE0; })) return;
    Warn(Cat("it is valid UTF-8, and is read as that; if it is ", encoding_,
             ", convert it with iconv"));
  }

  absl::StatusOr<std::string_view> Convert() {
    char* out = buffer_.get();
    size_t room = capacity_;
    for (size_t wanted = 1; room == capacity_;) {
      std::string_view bytes = input_->Peek(wanted);
      if (may_be_utf8_ && AsciiPrefixSize(bytes) >= wanted)
        bytes = bytes.substr(0, AsciiPrefixSize(bytes));
      if (bytes.empty()) {
        Watch(bytes);
        MPC_RETURN_IF_ERROR(input_->status());
        // Some code pages hold a letter back in case an accent follows.
        iconv(converter_.get(), nullptr, nullptr, &out, &room);
        break;
      }
      if (bytes.size() < wanted) {
        Watch(bytes);
        Watch({});
        return Invalid("ends inside a character");
      }
      char* in = const_cast<char*>(bytes.data());
      size_t left = bytes.size();
      const bool stopped =
          iconv(converter_.get(), &in, &left, &out, &room) == static_cast<size_t>(-1);
      const int error = stopped ? errno : 0;
      if (left < bytes.size()) Watch(input_->Take(bytes.size() - left));
      offset_ += bytes.size() - left;
      if (error == EILSEQ && room == capacity_) return Invalid("has an invalid character");
      wanted = error == EINVAL ? left + 1 : 1;
    }
    return std::string_view(buffer_.get(), out);
  }

  void Watch(std::string_view bytes) {
    const std::optional<uint64_t> offset = utf16_watch_ ? utf16_watch_->Feed(bytes) : std::nullopt;
    if (!offset) return;
    Warn(Cat("it is ", encoding_, ", but goes on in UTF-8 at byte ", *offset,
             ", where matches are missed; search that part with tail -c +", *offset + 1));
  }

  absl::Status Invalid(std::string_view fault) const {
    return input_->Malformed(Cat("as ", encoding_, ", it ", fault, " at byte ", offset_,
                                 marked_ ? "; repair the file" : "; name the right --encoding",
                                 ", or use --format raw"));
  }

  const std::unique_ptr<Source> input_;
  const bool marked_;  // The mark overrides --encoding.
  uint64_t offset_;
  const std::string encoding_;
  const Converter converter_;
  const size_t capacity_;
  const std::unique_ptr<char[]> buffer_;
  bool may_be_utf8_;
  bool is_utf8_ = false;
  std::optional<Utf16Watch> utf16_watch_;
};

}  // namespace

absl::Status CheckEncoding(const std::string& encoding) {
  return encoding.empty() ? absl::OkStatus() : OpenConverter(encoding).status();
}

absl::StatusOr<std::unique_ptr<Source>> Transcode(std::unique_ptr<Source> source,
                                                  uint64_t mark_size, const std::string& encoding) {
  MPC_ASSIGN_OR_RETURN(Converter converter, OpenConverter(encoding));
  return std::make_unique<Transcoder>(std::move(source), mark_size, encoding, std::move(converter));
}

}  // namespace mpcmatch
