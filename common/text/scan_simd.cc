#include <cstdint>

#include "common/text/scan.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/text/scan_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Signed, so that one comparison finds both the controls and the bytes past ASCII.
using Bytes = hn::ScalableTag<int8_t>;

HWY_INLINE hn::Vec<Bytes> LoadBytes(const char* at) {
  return hn::LoadU(Bytes(), reinterpret_cast<const int8_t*>(at));
}

HWY_INLINE const char* NextLineEnd(const char* at, const char* end) {
  const Bytes d;
  for (; static_cast<size_t>(end - at) >= hn::Lanes(d); at += hn::Lanes(d)) {
    const auto bytes = LoadBytes(at);
    const intptr_t found = hn::FindFirstTrue(
        d, hn::Or(hn::Eq(bytes, hn::Set(d, '\n')), hn::Eq(bytes, hn::Set(d, '\r'))));
    if (found >= 0) return at + found;
  }
  while (at != end && !IsLineEnd(*at)) ++at;
  return at;
}

HWY_INLINE const char* NextSpace(const char* at, const char* end) {
  const Bytes d;
  for (; static_cast<size_t>(end - at) >= hn::Lanes(d); at += hn::Lanes(d)) {
    const auto bytes = LoadBytes(at);
    const auto tab_to_return =
        hn::And(hn::Gt(bytes, hn::Set(d, '\t' - 1)), hn::Lt(bytes, hn::Set(d, '\r' + 1)));
    const intptr_t found =
        hn::FindFirstTrue(d, hn::Or(tab_to_return, hn::Eq(bytes, hn::Set(d, ' '))));
    if (found >= 0) return at + found;
  }
  while (at != end && !IsSpace(*at)) ++at;
  return at;
}

// Moves past the LF or CRLF at `at`, if there is one.
HWY_INLINE bool TakeLineEnd(const char*& at, const char* end) {
  if (at != end && *at == '\r') ++at;
  return at != end && *at++ == '\n';
}

HWY_INLINE bool StartsGraphic(const char* at, const char* end) {
  return at != end && static_cast<int8_t>(*at) > ' ';
}

size_t FindLineEndOnTarget(std::string_view text) {
  return NextLineEnd(text.data(), text.data() + text.size()) - text.data();
}

size_t FindSpaceOnTarget(std::string_view text) {
  return NextSpace(text.data(), text.data() + text.size()) - text.data();
}

// Stores whole vectors, and moves on only as far as the first byte that needs a closer look. That
// is one step for a line of 60 letters, and needs no instruction that compresses bytes.
CopiedResidues CopyResiduesOnTarget(std::string_view text, char* out) {
  const Bytes d;
  size_t read = 0;
  size_t written = 0;
  while (read < text.size()) {
    if (text.size() - read >= hn::Lanes(d)) {
      const auto bytes = LoadBytes(text.data() + read);
      hn::StoreU(bytes, d, reinterpret_cast<int8_t*>(out + written));
      const auto marks = hn::Or(hn::Eq(bytes, hn::Set(d, '>')), hn::Eq(bytes, hn::Set(d, ';')));
      const intptr_t found =
          hn::FindFirstTrue(d, hn::Or(marks, hn::Lt(bytes, hn::Set(d, ' ' + 1))));
      if (found < 0) {
        read += hn::Lanes(d);
        written += hn::Lanes(d);
        continue;
      }
      read += found;
      written += found;
    }
    const char byte = text[read];
    if (!IsSpace(byte)) {
      if (byte == '>' || byte == ';' || byte == '\x1A' || static_cast<int8_t>(byte) < 0) break;
      out[written++] = byte;
    }
    ++read;
  }
  return {.read = read, .written = written};
}

size_t ScanPlainReadOnTarget(std::string_view text, PlainRead& read) {
  if (!text.starts_with('@')) return 0;
  const char* const end = text.data() + text.size();
  const char* at = NextSpace(text.data(), end);
  read.name = {text.data() + 1, at};
  if (at != end && !IsLineEnd(*at)) at = NextLineEnd(at, end);
  if (!TakeLineEnd(at, end) || !StartsGraphic(at, end) || *at == '+' || *at == '@') return 0;

  read.sequence = {at, NextSpace(at, end)};
  at += read.sequence.size();
  if (!TakeLineEnd(at, end) || at == end || *at++ != '+') return 0;
  if (at != end && !IsLineEnd(*at)) at = NextLineEnd(at, end);
  if (!TakeLineEnd(at, end) || !StartsGraphic(at, end)) return 0;

  if (static_cast<size_t>(NextSpace(at, end) - at) != read.sequence.size()) return 0;
  at += read.sequence.size();
  return TakeLineEnd(at, end) ? at - text.data() : 0;
}

}  // namespace
}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(FindLineEndOnTarget);
HWY_EXPORT(FindSpaceOnTarget);
HWY_EXPORT(CopyResiduesOnTarget);
HWY_EXPORT(ScanPlainReadOnTarget);

size_t FindLineEnd(std::string_view text) {
  return HWY_DYNAMIC_DISPATCH(FindLineEndOnTarget)(text);
}

size_t FindSpace(std::string_view text) { return HWY_DYNAMIC_DISPATCH(FindSpaceOnTarget)(text); }

CopiedResidues CopyResidues(std::string_view text, char* out) {
  return HWY_DYNAMIC_DISPATCH(CopyResiduesOnTarget)(text, out);
}

size_t ScanPlainRead(std::string_view text, PlainRead& read) {
  return HWY_DYNAMIC_DISPATCH(ScanPlainReadOnTarget)(text, read);
}

}  // namespace mpcmatch
#endif
