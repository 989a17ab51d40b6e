#pragma once

#include <bitset>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/advice/text_kind.h"
#include "common/pattern/options.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// Whether a pattern is more likely a sequence than a word.
bool LooksLikeSequence(std::string_view pattern, Syntax syntax);

// Compares the patterns of one search with what its text turns out to be, and says why matches may
// be missed. It gives each piece of advice once, and only a few in all. Only the const calls are
// thread-safe.
class Adviser {
 public:
  // What is known of a segment. A dataset keeps all of it.
  struct Text {
    v1::Format format;
    const Histogram& sample;  // May be empty.
    bool valid_utf8;          // Matters only if NeedsUtf8Check.
  };

  using Lines = std::vector<std::string>;

  // The arguments must outlive this.
  Adviser(const v1::SearchRequest& request, std::span<const std::string_view> patterns);

  bool NeedsUtf8Check(v1::Format format) const { return format != v1::FORMAT_RAW && !all_ascii_; }
  bool NeedsSample(v1::Format format) const;

  // Each of these gives the lines that are new. Call them in this order.
  Lines OnPatterns();
  Lines OnText(const Text& text);
  Lines OnEndOfText();
  // For a search that can ignore the case of ASCII alone.
  Lines OnUnfoldedLetters();

 private:
  enum class Topic {
    kSpelling,
    kHex,
    kCodes,
    kUracil,
    kProtein,
    kStrayByte,
    kGaps,
    kCase,
    kNoHeader,
    kByteDistance,
    kEncoding
  };

  // What the patterns have besides wildcards and escapes.
  struct Letters {
    std::optional<std::string_view> ambiguous;  // The first pattern with an ambiguity code.
    std::bitset<256> seen;                      // Of all patterns, in upper case.
    bool any_sequence = false;
  };

  void Survey(std::string_view pattern);
  void OnSequences(const TextKind& kind, const Histogram& sample);
  void OnStrayBytes(const Histogram& sample);
  void Say(Topic topic, std::string message);

  const v1::SearchRequest& request_;
  const std::span<const std::string_view> patterns_;
  bool all_ascii_ = true;
  Letters letters_;
  std::optional<std::string> prosite_;

  std::optional<bool> text_is_utf8_;  // Absent while no text has been checked.
  std::set<Topic> said_;
  Lines new_lines_;
};

}  // namespace mpcmatch
