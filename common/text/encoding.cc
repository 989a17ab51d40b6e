#include "common/text/encoding.h"

#include <algorithm>
#include <array>

#include <absl/strings/match.h>

#include "common/text/transcoder.h"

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

}  // namespace

bool HasByteOrderMark(std::string_view head) { return MarkSize(head) > 0; }

absl::StatusOr<std::unique_ptr<Source>> Decode(std::unique_ptr<Source> source,
                                               const std::string& encoding) {
  const std::string_view head = source->PeekHead();
  const std::string chosen = ChooseEncoding(head, encoding);
  const size_t mark_size = MarkSize(head);
  source->Skip(mark_size);
  if (chosen.empty()) return source;
  return Transcode(std::move(source), mark_size, chosen);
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
