#include "common/text/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>

#include <absl/strings/match.h>

#include "common/text/utf16_watch.h"
#include "common/text/utf8.h"

namespace mpcmatch {
namespace {

struct UnicodeForm {
  const char* name;
  std::string_view mark;
  size_t unit_size;
  bool big_endian;
};

// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
constexpr std::array<UnicodeForm, 5> kUnicodeForms = {{
    {"UTF-8", "\xEF\xBB\xBF", 1, false},
    {"UTF-32LE", {"\xFF\xFE\0\0", 4}, 4, false},
    {"UTF-32BE", {"\0\0\xFE\xFF", 4}, 4, true},
    {"UTF-16LE", "\xFF\xFE", 2, false},
    {"UTF-16BE", "\xFE\xFF", 2, true},
}};

const UnicodeForm* MarkedForm(std::string_view head) {
  if (head.empty() || static_cast<int8_t>(head.front()) > 0) return nullptr;  // No mark is ASCII.
  for (const UnicodeForm& form : kUnicodeForms) {
    if (head.starts_with(form.mark)) return &form;
  }
  return nullptr;
}

// The code units that some bytes would be in UTF-16 or UTF-32.
struct UnitCensus {
  size_t all = 0;
  size_t ascii = 0;
  size_t line_ends = 0;
  size_t swapped = 0;  // ASCII in the other byte order.
  size_t alien = 0;    // Not found in text: most controls, lone surrogates, no character at all.
};

UnitCensus CountUnits(std::string_view bytes, const UnicodeForm& form) {
  UnitCensus census;
  bool pair_open = false;
  bool in_nuls = false;
  size_t nul_runs = 0;
  for (; bytes.size() >= form.unit_size; bytes.remove_prefix(form.unit_size)) {
    uint32_t unit = 0;
    for (size_t i = 0; i < form.unit_size; ++i) {
      unit = unit << 8 | static_cast<uint8_t>(bytes[form.big_endian ? i : form.unit_size - 1 - i]);
    }
    nul_runs += unit == 0 && !in_nuls ? 1 : 0;
    in_nuls = unit == 0;
    if (in_nuls) continue;
    const bool control = unit < ' ' && (unit < '\t' || unit > '\r') && unit != '\x1B';
    const bool closes_pair = unit >> 10 == 0xDC00 >> 10;
    ++census.all;
    census.ascii += unit < 0x7F;
    census.line_ends += unit == '\n' || unit == '\r';
    census.swapped += (unit & 0x80FF) == 0;
    census.alien += control || closes_pair != pair_open || unit > 0x10FFFF;
    pair_open = unit >> 10 == 0xD800 >> 10;
  }
  // A log may have a few stray runs of NULs.
  if (nul_runs > census.line_ends / 4) census.alien += nul_runs;
  return census;
}

// Text without a mark must be faultless, and either mostly ASCII or, in another script, have the
// line ends, spaces and punctuation of a few words.
bool IsPlainlyUtf16(std::string_view head, const UnicodeForm& form) {
  if (form.unit_size != 2 || head.size() % 2 != 0) return false;
  const UnitCensus units = CountUnits(head, form);
  if (units.alien > 0 || units.swapped * 4 > units.ascii) return false;
  if (units.ascii * 4 >= units.all * 3) return units.all >= 4 || units.line_ends > 0;
  return units.all >= 16 && units.line_ends > 0 && units.ascii * 8 >= units.all;
}

// The encoding to convert from; empty if there is nothing to convert.
std::string ChooseEncoding(std::string_view head, const std::string& encoding) {
  if (const UnicodeForm* form = MarkedForm(head)) return form->unit_size == 1 ? "" : form->name;
  if (absl::EqualsIgnoreCase(encoding, "utf-8") || absl::EqualsIgnoreCase(encoding, "utf8")) {
    return "";
  }
  // Given no byte order, iconv would take the processor's.
  const bool open = encoding.empty() || absl::EqualsIgnoreCase(encoding, "utf-16");
  if (open && head.find('\0') != std::string_view::npos) {
    for (const UnicodeForm& form : kUnicodeForms) {
      if (IsPlainlyUtf16(head, form)) return form.name;
    }
  }
  return encoding;
}

size_t MarkSize(std::string_view head) {
  const UnicodeForm* form = MarkedForm(head);
  return form == nullptr ? 0 : form->mark.size();
}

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

bool HasByteOrderMark(std::string_view head) { return MarkSize(head) > 0; }

absl::Status CheckEncoding(const std::string& encoding) {
  return encoding.empty() ? absl::OkStatus() : OpenConverter(encoding).status();
}

absl::StatusOr<std::unique_ptr<Source>> Decode(std::unique_ptr<Source> source,
                                               const std::string& encoding) {
  const std::string_view head = source->PeekHead();
  const std::string chosen = ChooseEncoding(head, encoding);
  const size_t mark_size = MarkSize(head);
  source->Skip(mark_size);
  if (chosen.empty()) return source;
  MPC_ASSIGN_OR_RETURN(Converter converter, OpenConverter(chosen));
  return std::make_unique<Transcoder>(std::move(source), mark_size, chosen, std::move(converter));
}

std::string_view DecodeHead(std::string_view head, const std::string& encoding,
                            std::string& storage) {
  if (ChooseEncoding(head, encoding).empty()) return head.substr(MarkSize(head));
  if (const UnicodeForm* form = MarkedForm(head)) {
    // Of random units, one in 32 is a lone surrogate.
    const UnitCensus units = CountUnits(head, *form);
    if (units.alien > 1 + units.all / 64) return head;
  }
  const ReadContext context;
  const auto decoded = Decode(std::make_unique<MemorySource>("", context, head), encoding);
  if (!decoded.ok()) return head;
  storage = (*decoded)->PeekHead();
  return storage.empty() && !(*decoded)->status().ok() ? head : std::string_view(storage);
}

}  // namespace mpcmatch
