#include "common/text/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include <absl/strings/match.h>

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
  for (; bytes.size() >= form.unit_size; bytes.remove_prefix(form.unit_size)) {
    uint32_t unit = 0;
    for (size_t i = 0; i < form.unit_size; ++i) {
      unit = unit << 8 | static_cast<uint8_t>(bytes[form.big_endian ? i : form.unit_size - 1 - i]);
    }
    const bool control = unit < ' ' && (unit < '\t' || unit > '\r') && unit != '\x1B';
    const bool closes_pair = unit >> 10 == 0xDC00 >> 10;
    ++census.all;
    census.ascii += unit < 0x7F;
    census.line_ends += unit == '\n' || unit == '\r';
    census.swapped += (unit & 0x80FF) == 0;
    census.alien += control || closes_pair != pair_open || unit > 0x10FFFF;
    pair_open = unit >> 10 == 0xD800 >> 10;
  }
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
          "; use a name from `iconv --list`, such as latin1, cp1252 or shift_jis"));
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
        buffer_(std::make_unique_for_overwrite<char[]>(capacity_)) {}

  bool Stalls() override { return input_->Peek(0).empty() && input_->Stalls(); }

 private:
  // Room for what any one input character becomes; in TSCII, that is four characters.
  static constexpr size_t kLongestOutput = 32;

  absl::StatusOr<std::string_view> Produce() override {
    char* out = buffer_.get();
    size_t room = capacity_;
    for (size_t wanted = 1; room == capacity_;) {
      const std::string_view bytes = input_->Peek(wanted);
      if (bytes.empty()) {
        MPC_RETURN_IF_ERROR(input_->status());
        // Some code pages hold a letter back in case an accent follows.
        iconv(converter_.get(), nullptr, nullptr, &out, &room);
        break;
      }
      if (bytes.size() < wanted) return Invalid("ends inside a character");
      char* in = const_cast<char*>(bytes.data());
      size_t left = bytes.size();
      const bool stopped =
          iconv(converter_.get(), &in, &left, &out, &room) == static_cast<size_t>(-1);
      const int error = stopped ? errno : 0;
      input_->Skip(bytes.size() - left);
      offset_ += bytes.size() - left;
      if (error == EILSEQ && room == capacity_) return Invalid("has an invalid character");
      wanted = error == EINVAL ? left + 1 : 1;
    }
    return std::string_view(buffer_.get(), out);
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
