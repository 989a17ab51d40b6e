#include <cstdint>

#include "common/block/text_sink.h"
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

// Signed, so that one comparison finds both the controls and the bytes past ASCII. At most 32, so
// that a vector fits the usual line of 50 to 80 letters.
using Bytes = hn::CappedTag<int8_t, 32>;

HWY_INLINE hn::Vec<Bytes> LoadBytes(const char* at) {
  return hn::LoadU(Bytes(), reinterpret_cast<const int8_t*>(at));
}

HWY_INLINE hn::Mask<Bytes> EitherOf(hn::Mask<Bytes> a, hn::Mask<Bytes> b) {
#if HWY_TARGET == HWY_SVE_256 || HWY_TARGET == HWY_SVE2_128
  // Highway writes this as a selection, which GCC 12 miscompiles for two comparisons of whole
  // vectors.
  return svorr_b_z(svptrue_b8(), a, b);
#else
  return hn::Or(a, b);
#endif
}

HWY_INLINE const char* NextLineEnd(const char* at, const char* end) {
  const Bytes d;
  for (; static_cast<size_t>(end - at) >= hn::Lanes(d); at += hn::Lanes(d)) {
    const auto bytes = LoadBytes(at);
    const intptr_t found = hn::FindFirstTrue(
        d, EitherOf(hn::Eq(bytes, hn::Set(d, '\n')), hn::Eq(bytes, hn::Set(d, '\r'))));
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
        hn::FindFirstTrue(d, EitherOf(tab_to_return, hn::Eq(bytes, hn::Set(d, ' '))));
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

// Copies one vector, and marks the bytes that CopyResidues has to look at one by one.
HWY_INLINE hn::Mask<Bytes> CopyVector(const char* in, char* out) {
  const Bytes d;
  const auto bytes = LoadBytes(in);
  hn::StoreU(bytes, d, reinterpret_cast<int8_t*>(out));
  // The digits, ';' and '>' lie close together. So do a few others, which sequences do not have.
  return EitherOf(hn::And(hn::Gt(bytes, hn::Set(d, '0' - 1)), hn::Lt(bytes, hn::Set(d, '>' + 1))),
                  hn::Lt(bytes, hn::Set(d, ' ' + 1)));
}

// Copies whole vectors up to the first marked byte, and returns how far it got.
HWY_INLINE size_t CopyWord(const char* in, const char* end, char* out) {
  const Bytes d;
  size_t size = 0;
  for (; static_cast<size_t>(end - in) - size >= hn::Lanes(d); size += hn::Lanes(d)) {
    const intptr_t found = hn::FindFirstTrue(d, CopyVector(in + size, out + size));
    if (found >= 0) return size + found;
  }
  return size;
}

// Copies lines for as long as each has `width` letters and an end of `gap` bytes, 1 or 2. Where a
// line starts does not then wait for a search of the one before, so the processor overlaps them.
// REQUIRES: `width` is at least a vector.
HWY_INLINE void CopyEvenLines(size_t width, size_t gap, const char*& in, const char* end,
                              char*& out) {
  const Bytes d;
  const size_t last = width - hn::Lanes(d);
  while (static_cast<size_t>(end - in) >= width + gap && IsLineEnd(in[width]) &&
         IsLineEnd(in[width + gap - 1])) {
    auto marked = CopyVector(in + last, out + last);
    for (size_t at = 0; at < last; at += hn::Lanes(d)) {
      marked = EitherOf(marked, CopyVector(in + at, out + at));
    }
    if (!hn::AllFalse(d, marked)) return;
    in += width + gap;
    out += width;
  }
}

CopiedResidues CopyResiduesOnTarget(std::string_view text, char* const residues) {
  const char* in = text.data();
  const char* const end = in + text.size();
  char* out = residues;
  while (true) {
    const size_t width = CopyWord(in, end, out);
    in += width;
    out += width;
    if (in == end) break;
    const char byte = *in;
    if ((byte >= '0' && byte <= '9') || byte == '>' || byte == ';' || byte == '\x1A' ||
        static_cast<int8_t>(byte) < 0)
      break;
    const size_t gap = byte == '\r' && end - in > 1 && in[1] == '\n' ? 2 : 1;
    in += gap;
    if (!IsSpace(byte)) {
      *out++ = byte;
    } else if (width >= hn::Lanes(Bytes())) {
      CopyEvenLines(width, gap, in, end, out);
    }
  }
  return {.read = static_cast<size_t>(in - text.data()),
          .written = static_cast<size_t>(out - residues)};
}

// The end of the word at `at`. Reads are mostly as long as the one before, and checking that guess
// is quicker than a search, since what follows need not wait for it.
HWY_INLINE const char* EndOfWord(const char* at, const char* end, size_t guess) {
  const Bytes d;
  if (guess >= hn::Lanes(d) && guess < static_cast<size_t>(end - at) && IsLineEnd(at[guess])) {
    const size_t last = guess - hn::Lanes(d);
    auto least = LoadBytes(at + last);
    for (size_t i = 0; i < last; i += hn::Lanes(d)) least = hn::Min(least, LoadBytes(at + i));
    if (hn::AllTrue(d, hn::Gt(least, hn::Set(d, ' ')))) return at + guess;
  }
  return NextSpace(at, end);
}

// Moves `start` past the read, unless it returns false.
HWY_INLINE bool TakePlainRead(const char*& start, const char* end, size_t usual_size,
                              PlainRead& read) {
  if (start == end || *start != '@') return false;
  const char* at = NextSpace(start, end);
  read.name = {start + 1, at};
  if (at != end && !IsLineEnd(*at)) at = NextLineEnd(at, end);
  read.header = {start, at};
  if (!TakeLineEnd(at, end) || !StartsGraphic(at, end) || *at == '+' || *at == '@') return false;

  read.sequence = {at, EndOfWord(at, end, usual_size)};
  at += read.sequence.size();
  if (!TakeLineEnd(at, end) || at == end || *at++ != '+') return false;
  if (at != end && !IsLineEnd(*at)) at = NextLineEnd(at, end);
  if (!TakeLineEnd(at, end) || !StartsGraphic(at, end)) return false;

  read.quality = {at, EndOfWord(at, end, read.sequence.size())};
  at += read.quality.size();
  if (read.quality.size() != read.sequence.size() || read.name.size() > kMaxNameSize ||
      !TakeLineEnd(at, end)) {
    return false;
  }
  start = at;
  return true;
}

size_t TakePlainReadsOnTarget(std::string_view& text, std::span<PlainRead> reads) {
  const char* at = text.data();
  const char* const end = at + text.size();
  size_t count = 0;
  size_t usual_size = 0;
  while (count < reads.size() && TakePlainRead(at, end, usual_size, reads[count])) {
    usual_size = reads[count++].sequence.size();
  }
  text = {at, end};
  return count;
}

}  // namespace
}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(FindLineEndOnTarget);
HWY_EXPORT(FindSpaceOnTarget);
HWY_EXPORT(CopyResiduesOnTarget);
HWY_EXPORT(TakePlainReadsOnTarget);

size_t FindLineEnd(std::string_view text) {
  return HWY_DYNAMIC_DISPATCH(FindLineEndOnTarget)(text);
}

size_t FindSpace(std::string_view text) { return HWY_DYNAMIC_DISPATCH(FindSpaceOnTarget)(text); }

CopiedResidues CopyResidues(std::string_view text, char* out) {
  return HWY_DYNAMIC_DISPATCH(CopyResiduesOnTarget)(text, out);
}

size_t TakePlainReads(std::string_view& text, std::span<PlainRead> reads) {
  return HWY_DYNAMIC_DISPATCH(TakePlainReadsOnTarget)(text, reads);
}

}  // namespace mpcmatch
#endif
